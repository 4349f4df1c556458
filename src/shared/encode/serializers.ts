import { expectOption } from '../guards/diagnostics.js';

/** Returns what to write in a value's place. The result is still redacted and limited. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each serializer knows its own type
export type Serializer = (value: any) => unknown;

type Class = abstract new (...args: never[]) => unknown;

export type SerializersOption = Record<string, Serializer> | Iterable<readonly [string | Class, Serializer]>;

/** Finds the app's serializer for a key, or for a value's class. */
export interface Serializers {
  forKey(key: string): Serializer | undefined;
  forValue(value: unknown): Serializer | undefined;
}

export function createSerializers(option: SerializersOption = {}): Serializers {
  const pairs = Symbol.iterator in option ? [...option] : Object.entries(option);
  const areValid = pairs.every((pair) => typeof pair?.[1] === 'function');
  expectOption(areValid, 'serializers', 'functions, by key or class');
  return {
    forKey: (key) => pairs.find(([target]) => target === key)?.[1],
    forValue: (value) =>
      pairs.find(([target]) => typeof target === 'function' && value instanceof target)?.[1],
  };
}
