// Decides which clicks the page's own code should respond to.

/** What a user takes for a button or a link. */
const CONTROLS = `a,button,[role=button],[role=link],[role=menuitem],[role=tab],[role=switch],[role=checkbox],
  input[type=button],input[type=submit],input[type=reset],input[type=image]`;

/** The browser answers a click on these itself, or what they hold cannot be seen from here. */
const BROWSERS_OWN = `input,select,textarea,label,summary,audio,video,iframe,embed,object,area,
  [contenteditable]:not([contenteditable=false])`;

/** These say that a click will change nothing. */
const AT_REST = `:disabled,[aria-disabled=true],[aria-busy=true],[aria-selected=true],
  [aria-current]:not([aria-current=false])`;

/** The control that an event is aimed at, also in an open shadow root, if a click on it should have an effect. */
export function controlOf(event: Event): Element | undefined {
  const path = (event.composedPath() as Element[]).filter((node) => node.localName);
  const nearest = path.find((element) => element.matches(`${CONTROLS},${BROWSERS_OWN}`));
  if (!nearest?.matches(CONTROLS) || nearest.matches(AT_REST)) return undefined;
  // With no address, an anchor is only text, unless it is styled as a link.
  const isPlainAnchor =
    nearest.matches('a:not([href],[role])') && getComputedStyle(nearest).cursor !== 'pointer';
  return isPlainAnchor ? undefined : nearest;
}

/** True if the browser acted on a click or a submit, which may be in another tab or a download. Ask after its dispatch. */
export function hasDefaultAction(event: Event, path: EventTarget[]): boolean {
  if (event.defaultPrevented) return false;
  if (event.type === 'submit') return true;
  const link = (path as Element[]).find((node) => node.matches?.('a[*|href]'));
  return Boolean(link) && !/^\s*(#!?$|javascript:)/i.test(link!.getAttribute('href') ?? '');
}
