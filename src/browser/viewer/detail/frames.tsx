/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { decodePath } from '../../../shared/record/decode-path.js';
import type { StackFrame } from '../../../shared/wire/read-api.js';
import { counted } from '../parts/format.js';

const FIRST_FRAMES = 3;
/** A name that a minifier made up, which says nothing beside the original source. */
const MINIFIED_NAME = /(^|\W)[\w$]{1,3}$/;

/** The app's topmost frame shows its source, and the frames well below it are folded away. */
export function Frames({ frames }: { frames: StackFrame[] }): VNode {
  const topAppFrame = frames.findIndex(({ original }) => original?.source && !original.isLibrary);
  const shown = Math.max(FIRST_FRAMES, topAppFrame + 1);
  const items = frames.map((frame, index) => <Frame frame={frame} isOpen={index === topAppFrame} />);
  const isUnmapped = frames.every(({ original }) => !original) && /^https?:/.test(frames[0]!.file);
  return (
    <div class="frames">
      {items.slice(0, shown)}
      {items.length > shown && (
        <details class="more">
          <summary class="muted">{counted(items.length - shown, 'more frame')}</summary>
          {items.slice(shown)}
        </details>
      )}
      {isUnmapped && (
        <p class="muted advice">
          For the original source, register this version’s maps with <code>emlog sourcemaps</code>.
        </p>
      )}
    </div>
  );
}

function Frame({ frame, isOpen }: { frame: StackFrame; isOpen: boolean }): VNode {
  const { original } = frame;
  const { file, line, column } = original ?? { ...frame, file: decodePath(frame.file) };
  const label = (
    <>
      <bdi class={original?.isLibrary ? 'muted' : undefined}>
        {file.replace(/.*node_modules\//, '')}:{line}:{column}
      </bdi>{' '}
      <bdi class="muted">{!(original && MINIFIED_NAME.test(frame.function ?? '')) && frame.function}</bdi>
    </>
  );
  if (!original?.source) return <p>{label}</p>;
  const { firstLine, lines } = original.source;
  return (
    <details open={isOpen}>
      <summary>{label}</summary>
      <div class="source">
        {lines.map((code, index) => (
          <code data-line={firstLine + index} class={firstLine + index === line ? 'culprit' : undefined}>
            {code}
          </code>
        ))}
      </div>
    </details>
  );
}
