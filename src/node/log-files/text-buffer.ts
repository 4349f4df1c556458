/** The text that has arrived and has not been given out yet. Offsets count from the start of `text`. */
export class TextBuffer {
  text = '';
  /** Everything before this offset has been given out. */
  start = 0;
  /** Everything before this offset has been examined. */
  cursor = 0;
  /** The number, in the file, of the line at `start`. */
  line = 1;

  private readonly braceOrLineEnd = /[{\n]/g;

  /** Adds text and lets go of what has been given out, so earlier offsets do not hold afterwards. */
  append(more: string): void {
    this.text = this.text.slice(this.start) + more;
    this.cursor -= this.start;
    this.start = 0;
  }

  /** Moves the cursor to the next `{` or line feed and returns that character, or moves it to the end. */
  seek(): string | undefined {
    this.braceOrLineEnd.lastIndex = this.cursor;
    this.cursor = this.braceOrLineEnd.exec(this.text)?.index ?? this.text.length;
    return this.text[this.cursor];
  }

  peek(end: number): string {
    return this.text.slice(this.start, end);
  }

  take(end: number): string {
    const taken = this.peek(end);
    for (let at = taken.indexOf('\n'); at >= 0; at = taken.indexOf('\n', at + 1)) this.line++;
    this.start = end;
    this.cursor = end;
    return taken;
  }
}
