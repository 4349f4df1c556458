// Names an element from its markup alone, never from its text or its value.

const CONTROLS = 'a,button,input,label,select,textarea,summary,[role=button]';

// These read attributes, because a form's field called "id" hides the form's own `id` property.
const givenName = (element: Element): string | null => element.getAttribute('data-emlog-name');
const idOf = (element: Element): string | null => element.getAttribute('id');

function selectorOf(element: Element): string {
  const id = idOf(element);
  const [firstClass] = element.classList;
  return element.localName + (id ? `#${id}` : firstClass ? `.${firstClass}` : '');
}

/** `custom` is the app's own way of naming, which is asked first. */
export function nameTarget(event: Event, custom: (element: Element) => unknown): unknown {
  // Unlike `target`, the path reaches into open shadow roots.
  const path = (event.composedPath() as Element[]).filter((node) => node.localName);
  // A click on the icon in a button is a click on the button.
  const control = path.find((element) => element.matches(CONTROLS)) ?? path[0]!;
  const landmark = path.slice(path.indexOf(control)).find(idOf) ?? control;
  return (
    custom(control) ||
    path.map(givenName).find(Boolean) ||
    [...new Set([landmark, control])].map(selectorOf).join(' ')
  );
}
