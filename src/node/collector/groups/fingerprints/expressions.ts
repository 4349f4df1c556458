// Reads the minified code that engines quote in their messages.
import { unminified } from './templates.js';

const OPENING = '([{';
const CLOSING = ')]}';
const QUOTES = '"\'`';
const NAME_CHARACTER = /[\w$]/;
/** Bundlers call an imported function as `(0, module.name)()`. */
const INDIRECT_CALL = /^\(0 ?, ?([\w$.]+)\)$/;

/** The last step of an expression, such as `.name`, `[0]` or `(…)`. In an assignment, that of its target. */
export interface Step {
  kind: 'variable' | 'property' | 'index' | 'call';
  text: string;
}

export function lastStepOf(expression: string): Step {
  const code = INDIRECT_CALL.exec(expression)?.[1] ?? expression;
  let step: Step = { kind: 'variable', text: '' };
  let depth = 0;
  let quote: string | undefined;
  for (const character of code) {
    if (quote) quote = character === quote ? undefined : quote;
    else if (QUOTES.includes(character)) quote = character;
    else if (CLOSING.includes(character)) depth--;
    else if (OPENING.includes(character)) {
      if (!depth) step = { kind: character === '[' ? 'index' : 'call', text: '' };
      depth++;
    } else if (depth) step.text += character;
    else if (character === '=') break;
    else if (character === '.') step = { kind: 'property', text: '' };
    else if (NAME_CHARACTER.test(character)) step.text += character;
  }
  return step;
}

/** What a minifier leaves of the name that an expression ends in. Bundlers shorten the names of exports too. */
export function stableNameOf(expression: string): string {
  const { kind, text } = lastStepOf(expression);
  if (kind === 'variable') return unminified(text);
  if (kind === 'property') return text.length > 2 ? text : '';
  return kind === 'call' ? '()' : `[${/\.([\w$]{3,})$/.exec(text)?.[1] ?? ''}]`;
}
