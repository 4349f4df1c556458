// Everything that counts as an answer to a click. A false report costs more than a missed one, so anything counts,
// whoever caused it. The hooks are in place only while a click waits for its answer.
import { attempt } from '../../shared/guards/diagnostics.js';
import { listen, onConstruct, patch, prototypeOf, undoAll, type Undo } from '../instrument/hooks.js';
import { absoluteUrl, isOwnRequest } from '../instrument/requests.js';
import { hasDefaultAction } from './controls.js';

type Root = Document | ShadowRoot;

export interface SignWatch {
  /** True if something has changed that fires no event. */
  hasQuietlyChanged(): boolean;
  stop: Undo;
}

const words = (text: string): string[] => text.trim().split(/\s+/);

/** An error counts, since it has a record of its own. */
const WINDOW_EVENTS = words(`beforeunload pagehide popstate hashchange resize beforeprint message error
  unhandledrejection`);

/** Many of these do not leave a shadow root, so each root is listened to. */
const ELEMENT_EVENTS =
  words(`scroll input change select invalid reset toggle beforetoggle close command copy cut
  paste fullscreenchange visibilitychange play pause seeking volumechange ratechange`);

const GLOBAL_CALLS = words(`open close print alert confirm prompt showOpenFilePicker showSaveFilePicker
  showDirectoryPicker`);

const DRAWING = 'clear drawArrays drawElements';

/** The methods whose effect is not in the DOM, by class. */
const METHODS = {
  XMLHttpRequest: 'send abort',
  AbortController: 'abort',
  WebSocket: 'send close',
  RTCDataChannel: 'send',
  Worker: 'postMessage',
  ServiceWorker: 'postMessage',
  BroadcastChannel: 'postMessage',
  Navigator: 'share vibrate',
  Clipboard: 'write writeText read readText',
  Document: 'execCommand exitFullscreen startViewTransition',
  Element:
    'animate attachShadow requestFullscreen requestPointerLock scroll scrollBy scrollIntoView scrollTo',
  // A download or a file picker is often started on an element that is not in the document.
  HTMLAnchorElement: 'click dispatchEvent',
  HTMLInputElement: 'click showPicker',
  HTMLSelectElement: 'showPicker',
  HTMLFormElement: 'submit',
  HTMLMediaElement: 'play pause',
  Animation: 'play pause cancel finish reverse',
  CSSStyleSheet: 'insertRule deleteRule replace replaceSync',
  CanvasRenderingContext2D: 'clearRect fillRect strokeRect fill stroke fillText drawImage putImageData',
  WebGLRenderingContext: DRAWING,
  WebGL2RenderingContext: DRAWING,
  GPUQueue: 'submit',
  AudioScheduledSourceNode: 'start stop',
  AudioBufferSourceNode: 'start',
  SpeechSynthesis: 'speak cancel',
  MediaDevices: 'getUserMedia getDisplayMedia',
  Geolocation: 'getCurrentPosition watchPosition',
  CredentialsContainer: 'get create',
  PaymentRequest: 'show',
  EyeDropper: 'open',
};

const CLASSES = words('WebSocket EventSource Worker Notification');

const isPagesKey = (key: unknown): boolean => !`${key}`.startsWith('emlog');

/** A document, and the open shadow roots and frames of its own origin within it. */
function rootsWithin(root: Root): Root[] {
  const roots = [root];
  for (const element of root.querySelectorAll('*')) {
    const inner =
      element.shadowRoot ??
      (element.localName === 'iframe' && (element as HTMLIFrameElement).contentDocument);
    if (inner) roots.push(...rootsWithin(inner));
  }
  return roots;
}

/** What a script can change with no event and no mutation. It is only compared, and never recorded. */
function quietState(roots: Root[]): string {
  const fields = roots.flatMap((root) => [
    ...root.querySelectorAll<HTMLInputElement>('input,textarea,option'),
  ]);
  const values = fields.map((field) => [
    field.value,
    field.checked,
    field.indeterminate,
    field.matches(':checked'),
  ]);
  const sheets = roots.map((root) => root.styleSheets.length);
  const stored = attempt(() =>
    [localStorage, sessionStorage].flatMap(Object.entries).filter(([key]) => isPagesKey(key)),
  );
  return `${[location.href, values, sheets, stored, attempt(() => document.cookie)]}`;
}

function watchCalls(onSign: () => void): Undo[] {
  const onCall = (owner: object | undefined, name: string, counts?: (first: unknown) => unknown): Undo =>
    patch(owner as Record<string, unknown>, name, (proceed, args) => {
      if (!counts || attempt(() => counts(args[0]))) onSign();
      return proceed(args);
    });
  const isPagesRequest = (input: unknown): boolean =>
    !isOwnRequest(absoluteUrl((input as Request).url ?? input).href);

  return [
    onCall(globalThis, 'fetch', isPagesRequest),
    onCall(prototypeOf('Navigator'), 'sendBeacon', isPagesRequest),
    onCall(globalThis.Notification, 'requestPermission'),
    ...words('setItem removeItem clear').map((name) => onCall(prototypeOf('Storage'), name, isPagesKey)),
    // Routers, and `instrument`, patch `history` itself, which hides its prototype.
    ...words('pushState replaceState back forward go').map((name) => onCall(history, name)),
    ...GLOBAL_CALLS.map((name) => onCall(globalThis, name)),
    ...Object.entries(METHODS).flatMap(([className, names]) =>
      words(names).map((name) => onCall(prototypeOf(className), name)),
    ),
    ...CLASSES.map((className) => onConstruct(className, onSign)),
  ];
}

/** Hears of an image that a script loads, and of a request through a `fetch` that was saved in a variable. */
function watchLoads(onSign: () => void): Undo {
  const since = performance.now();
  const observer = new PerformanceObserver((list) => {
    if (list.getEntries().some(({ name, startTime }) => startTime >= since && !isOwnRequest(name))) onSign();
  });
  observer.observe({ type: 'resource' });
  return () => observer.disconnect();
}

/** `isPressed` says whether the user's latest press was on a node, which then takes the focus as a matter of course. */
export function watchSigns(
  control: Element,
  isPressed: (node: EventTarget) => boolean,
  onSign: () => void,
): SignWatch {
  const roots = rootsWithin(document);
  const stateBefore = quietState(roots);
  // A style sheet can open a menu while its button has the focus.
  const shownText = (): string | undefined => control.parentElement?.parentElement?.innerText;
  const shownBefore = shownText();
  const selectionBefore = `${getSelection()}`;

  const mutations = new MutationObserver(onSign);
  for (const root of roots)
    mutations.observe(root, { subtree: true, childList: true, attributes: true, characterData: true });

  /** Only once an event has been dispatched is it known whether the page prevented the browser's action. */
  function onActivation(event: Event): void {
    const path = event.composedPath();
    setTimeout(() => hasDefaultAction(event, path) && onSign());
  }

  const hooks = [
    () => mutations.disconnect(),
    attempt(() => watchLoads(onSign)) ?? (() => {}),
    ...watchCalls(onSign),
    ...WINDOW_EVENTS.map((type) => listen(type, onSign)),
    ...roots.flatMap((root) => [
      ...ELEMENT_EVENTS.map((type) => listen(type, onSign, root)),
      listen('submit', onActivation, root),
      listen('focusin', (event) => isPressed(event.composedPath()[0]!) || onSign(), root),
    ]),
    listen('click', onActivation, document.documentElement),
    // Another window, a frame or a dialog of the browser's has taken the focus, or the control has given it up.
    listen('blur', (event) => {
      const [target] = event.composedPath();
      if (target === window || (target === control && !event.relatedTarget)) onSign();
    }),
  ];

  return {
    hasQuietlyChanged() {
      // Pressing clears the selection, and pressing twice selects the control's own text.
      const selection = `${getSelection()}`;
      const hasSelected = selection !== selectionBefore && !control.textContent!.includes(selection.trim());
      return hasSelected || quietState(roots) !== stateBefore || shownText() !== shownBefore;
    },
    stop: () => undoAll(hooks),
  };
}
