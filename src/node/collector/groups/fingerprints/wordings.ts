// V8, SpiderMonkey and JavaScriptCore each word a fault in their own way. This reads them back into one form,
// which keeps only the details that all three give. Each pattern is anchored or has a fixed text to look for.
import { lastStepOf, stableNameOf } from './expressions.js';
import { TEXT_CHARACTERS, unminified } from './templates.js';

export interface Wording {
  fault: string;
  detail?: string;
  /** For a read of null or undefined. */
  property?: string;
}

/** A request that fails has a stack in V8 alone. */
export const NO_ANSWER = 'no answer';
export const TOO_DEEP = 'too much recursion';

/** A key such as an index or an id changes from one occurrence to the next. */
function readOf(value: string, key: string): Wording {
  const property = /^[A-Za-z_$][\w$]*$/.test(key) && !/\d{3}/.test(key) ? key : undefined;
  return { fault: `read of ${value}`, detail: property, property };
}

/** JavaScriptCore says that a value "is not an object" for several faults, and quotes the code. */
function notAnObject(value: string, code: string): Wording {
  if (/^(?:[\w$]+ of |\[)/.test(code)) return { fault: 'not iterable' };
  if (code.startsWith('{')) return { fault: 'destructuring', detail: '' };
  const { kind, text } = lastStepOf(code);
  return kind === 'call' ? { fault: 'no object' } : readOf(value, kind === 'property' ? text : '');
}

const about =
  (fault: string, detailOf: (text: string) => string) =>
  (text: string): Wording => ({ fault, detail: detailOf(text) });

type Rule = [pattern: RegExp, read: string | ((...captured: string[]) => Wording)];

const TYPE_ERRORS: Rule[] = [
  [/^can't access property Symbol\.iterator| is not iterable|^Spread syntax requires/, 'not iterable'],
  [/^undefined is not a function \(near '\.\.\.(?:[\w$]* of |\[)/, 'not iterable'],
  [/^Cannot (?:read|set) properties of (null|undefined) \((?:reading|setting) '(.*)'\)/, readOf],
  [/^Cannot (?:read|set) property '([^']*)' of (null|undefined)/, (key, value) => readOf(value, key)],
  [/^can't access property "?([^", ]*)[", ].*\b(null|undefined)$/, (key, value) => readOf(value, key)],
  [/^(null|undefined) is not an object \(evaluating '(.*?)(?:'\))?$/, notAnObject],
  [/^Cannot destructure property '[^']*' of '(.*)' as it is/, about('destructuring', stableNameOf)],
  [/^([^ ]+) is (?:null|undefined)$/, about('destructuring', stableNameOf)],
  [/^(?:Right side of assignment cannot be destructured|Cannot destructure )/, 'destructuring'],
  [/^\w+ is not a constructor \(evaluating 'new ([^('\s]*)/, about('not a constructor', stableNameOf)],
  [/^(.+?) is not a constructor/, about('not a constructor', stableNameOf)],
  [/^(.+?) is not a function/, about('not a function', stableNameOf)],
  [/^(?:Cannot convert undefined or null|can't convert (?:null|undefined)) to object/, 'no object'],
  [/^(?:Cannot assign to read only|Attempted to assign to readonly) property|" is read-only$/, 'read-only'],
  [/^(?:Assignment to constant variable|invalid assignment to const)/, 'read-only'],
  [/^Cannot set property .* which has only a getter|^setting getter-only property/, 'read-only'],
  [/(?:object is|Object is|Array is|object that is) not extensible/, 'not extensible'],
  [/^(?:Cannot delete property|Unable to delete property)|non-configurable and can't be/, 'not deletable'],
  [/^(?:Converting circular structure|cyclic object value|JSON\.stringify cannot serialize cyclic)/, 'cycle'],
  [/serialize (?:a )?BigInt|^BigInt value can't be serialized/, 'BigInt in JSON'],
  [/^(?:Cannot mix BigInt|can't convert BigInt to number|Invalid mix of BigInt)/, 'BigInt with number'],
  [/^Cannot convert a BigInt value to a number|^Conversion from 'BigInt' to 'number'/, 'BigInt with number'],
  [/^can(?:no|')t convert (?:a )?symbol (?:value )?to (?:a )?string/i, 'symbol as text'],
  [
    /^(?:Cannot convert object to primitive|No default value|can't convert \S+ to (?:prim|string))/,
    'no primitive',
  ],
  [/^reduce of empty array with no initial value/i, 'empty reduce'],
  [/^(?:Cannot use 'in' operator|right-hand side of 'in')|not an Object\. \(evaluating '.* ?in\b/i, 'bad in'],
  [/^Right.hand side of '?instanceof|^invalid 'instanceof' operand/, 'bad instanceof'],
  [
    /^class constructors? .*invoked with(?:out)? 'new'|^Cannot call a class constructor/i,
    'class without new',
  ],
  [/^(?:Failed to construct 'URL'|URL constructor: |Invalid URL)|cannot be parsed as a URL/, 'invalid URL'],
  [
    /^(?:Failed to fetch|error loading) dynamically imported module|^Importing a module script/,
    'import failed',
  ],
  [/^(?:Failed to fetch(?: \(|$)|NetworkError when attempting to fetch|Load failed)/, NO_ANSWER],
  [/body stream already read|Body has already been consumed|^Body is disturbed or locked/, 'body read twice'],
];

const RANGE_ERRORS: Rule[] = [
  [/^(?:Maximum call stack size exceeded|too much recursion)/, TOO_DEEP],
  [/^(?:invalid (?:time value|date)|date value is not finite)/i, 'invalid date'],
  [/^(?:invalid array length|Array (?:length must be|size is not))/i, 'invalid array length'],
  [/^(?:to(?:Fixed|Precision|Exponential)\(\) .*must be between|precision \S+ out of range)/, 'digits'],
  [/^(?:toString\(\) radix|radix must be)/, 'radix'],
  [/^(?:Invalid count value|repeat count must be|String\.prototype\.repeat argument)/, 'repeat count'],
  [/^(?:Incorrect locale information|invalid language tag)/i, 'invalid locale'],
  [/^(?:invalid currency code|currency is not a well-formed)/i, 'invalid currency'],
  [/^invalid time zone/i, 'invalid time zone'],
  [/converted to (?:a )?BigInt because|to BigInt: not an integer|^Not an integer/, 'BigInt of a fraction'],
  [/is not a valid code point|^Invalid code point|out of range of code points/, 'invalid code point'],
];

const RULES: Record<string, Rule[]> = {
  TypeError: TYPE_ERRORS,
  RangeError: RANGE_ERRORS,
  InternalError: RANGE_ERRORS,
  ReferenceError: [
    [/^(\S+) is not defined/, about('not defined', unminified)],
    [/^Can't find variable: (\S+)/, about('not defined', unminified)],
    [/^assignment to undeclared variable (\S+)/, about('not defined', unminified)],
    [/' before initialization|^Cannot access uninitialized variable/, 'not initialized'],
  ],
  SyntaxError: [
    [
      /^(?:Unexpected end of JSON|JSON Parse error: Unexpected EOF|JSON\.parse: unexpected end)/,
      'empty JSON',
    ],
    [/'Response': Unexpected end of JSON/, 'empty JSON'],
    [/^JSON(?:\.parse| Parse error):|is not valid JSON$| JSON at position/, 'invalid JSON'],
    // This is all that Safari says when `response.json()` fails.
    [/^The string did not match the expected pattern/, 'invalid JSON'],
    [/is not a valid selector/, 'invalid selector'],
    [
      /^(?:Invalid regular expression|unterminated (?:paren|character class)|nothing to repeat)/,
      'bad RegExp',
    ],
    [
      /^(?:Cannot convert .* to a BigInt|invalid BigInt syntax|Failed to parse String to BigInt)/,
      'bad BigInt',
    ],
  ],
  URIError: [[/^(?:URI |malformed URI|String contained an illegal UTF)/, 'malformed URI']],
  // Apps give these names to errors of their own, so only the browsers' wordings count.
  NotFoundError: [[/^(?:Failed to execute '|Node\.\w+: |The object can not be found here)/, 'no such node']],
  AbortError: [[/^(?:signal is aborted|The (?:user|operation was) aborted|Fetch is aborted)/, 'aborted']],
  TimeoutError: [[/^(?:signal timed out|The operation timed out)/, 'timed out']],
  // These errors are known by their numbers.
  Error: [[/^(Minified React error #\d+|NG\d+)/, about('numbered', String)]],
};

/** The name of such a `DOMException` says all that every browser does. */
const DOM_EXCEPTION =
  /^(?:DataClone|HierarchyRequest|IndexSize|InvalidCharacter|InvalidNodeType|QuotaExceeded|Security)Error$/;

/** Undefined for a message that is not an engine's, or not a known one. */
export function readWording(name: string, message = ''): Wording | undefined {
  if (DOM_EXCEPTION.test(name)) return { fault: name };
  const text = message.slice(0, TEXT_CHARACTERS).replaceAll('\n', ' ');
  for (const [pattern, read] of Object.hasOwn(RULES, name) ? RULES[name]! : []) {
    const match = pattern.exec(text);
    if (match) return typeof read === 'string' ? { fault: read } : read(...match.slice(1));
  }
  return undefined;
}
