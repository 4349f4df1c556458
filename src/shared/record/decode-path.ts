/** Undoes percent-encoding. A `%` that starts no valid escape is part of the name, and stays. */
export const decodePath = (path: string): string =>
  path.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
