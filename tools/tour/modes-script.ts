import type { ModelRequest, Scripted } from '../model-server';

const SCRIPTED = 'This is scripted, whatever you asked. No model has read the code.';

const EVIDENCE = {
  shows: 'Telling the customer is only a note in the code.',
  file: 'src/payments/refunds.js',
  snippet: 'TODO: email',
};

/** The model's reply in the steps that only modes have. Undefined for any other request. */
export function modesTurn({ step }: ModelRequest): Scripted | undefined {
  const [name = ''] = step.split(' ');
  if (name === 'execute/peer-review') return { reply: { objections: [] } };
  if (name.endsWith('/repair')) return { reply: { summary: 'No repair is scripted, so nothing was changed.' } };
  if (name === 'ralph/questions') return { reply: { questions: ['Is a customer told about a refund?'] } };
  if (name === 'ralph/answer')
    return { reply: { status: 'answered', answer: `No. ${SCRIPTED}`, evidence: [EVIDENCE] } };
  return undefined;
}
