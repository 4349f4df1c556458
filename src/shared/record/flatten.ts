/**
 * Returns the same text, stored as one run of characters. V8 stores the result of `+` as a tree of pieces (a
 * rope) and walks that tree again for every record that includes it. `trim` makes V8 join the pieces once.
 * The text must not begin or end with white space.
 */
export const flatten = (text: string): string => text.trim();
