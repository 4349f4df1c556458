// The compile-time half of `defineCatalog`. A bad code is given a sentence as its type, so that the
// compiler's error says what is wrong.

type Letters<Text> = Text extends `${infer First}${infer Rest}` ? First | Letters<Rest> : never;
type Digit = Letters<'0123456789'>;
type Letter = Letters<'abcdefghijklmnopqrstuvwxyz'>;
type Alphanumeric = Digit | Letter | Uppercase<Letter>;

/** `a` for each letter, `0` for each digit and `?` for anything else. */
type ShapeOf<Text> = Text extends `${infer First}${infer Rest}`
  ? `${First extends Digit ? '0' : First extends Alphanumeric ? 'a' : '?'}${ShapeOf<Rest>}`
  : '';
type Any = 'a' | '0';
type CodeShape = `${Any}${Any}${Any}${Any}${Any}${Any}000`;

type Coded = Record<string, { code: string }>;
type LiteralCodes<Catalog extends Coded, Names extends keyof Catalog> = Names extends unknown
  ? string extends Catalog[Names]['code']
    ? never
    : Catalog[Names]['code']
  : never;

export type CheckedCodes<Catalog extends Coded> = {
  [Name in keyof Catalog]: string extends Catalog[Name]['code']
    ? unknown
    : ShapeOf<Catalog[Name]['code']> extends CodeShape
      ? Catalog[Name]['code'] extends LiteralCodes<Catalog, Exclude<keyof Catalog, Name>>
        ? 'this code is used twice'
        : unknown
      : 'a code is 6 letters or digits and then 3 digits';
};
