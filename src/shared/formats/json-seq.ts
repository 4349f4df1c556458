/** RFC 7464 framing (`application/json-seq`). The transport adds the closing line feed. */
export const jsonSeq = (line: string): string => `\x1e${line}`;
