import assert from 'node:assert/strict';
import { test } from 'node:test';
import { percentOf, totalOf } from '../src/money.js';

test('adds up the lines of an order', () => {
  assert.equal(totalOf([{ unitCents: 250, quantity: 2 }, { unitCents: 99, quantity: 1 }]), 599);
});

test('rounds a percentage to whole cents', () => {
  assert.equal(percentOf(599, 15), 90);
});
