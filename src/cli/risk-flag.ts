import * as z from 'zod';
import { RISKS } from '../core/knowledge/risk';
import { checked } from './options';

export const riskFlag = checked(z.enum(RISKS), (text) => text.trim().toUpperCase(), 'expected P0, P1, P2 or P3');
