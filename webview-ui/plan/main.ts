import { mount } from 'svelte';
import '../shared/base.css';
import { page } from './page.svelte';
import Plan from './Plan.svelte';

mount(Plan, { target: document.body });
page.send({ type: 'ready' });
