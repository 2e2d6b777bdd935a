// Builds elements, for the HTML report and the playground.
type Child = Node | string | number | false | undefined;

/** The one way in which the page is built. A string always becomes text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children)
    if (child !== false && child !== undefined) made.append(typeof child === 'number' ? String(child) : child);
  return made;
}

/** Like `element`, for more children than a call may have arguments. */
export function list<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  children: readonly Node[],
): HTMLElementTagNameMap[Tag] {
  const made = element(tag, className);
  for (const child of children) made.append(child);
  return made;
}

/** A message, in which what stands between backticks is code. */
export function prose(text: string): DocumentFragment {
  const parts = text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 0 ? part : element('code', '', part)));
  const made = document.createDocumentFragment();
  for (const part of parts) made.append(part);
  return made;
}

/** A diagnostic's label is a formula, unless it marks its own code. */
export function labelView(label: string): HTMLElement {
  return label.includes('`') ? element('span', 'block', prose(label)) : element('code', 'block', label);
}

export function button(label: string, act: () => void): HTMLButtonElement {
  const made = element('button', '', label);
  made.addEventListener('click', act);
  return made;
}

export function headRow(labels: readonly string[]): HTMLElement {
  return element('thead', '', element('tr', '', ...labels.map((label) => element('th', '', label))));
}

/** Marks one item as the current one, and scrolls its pane to it while the page stays where it is. */
export function makeCurrent(pane: HTMLElement, item?: HTMLElement): void {
  pane.querySelector('.current')?.classList.remove('current');
  if (!item) return;
  item.classList.add('current');
  const [outer, inner] = [pane.getBoundingClientRect(), item.getBoundingClientRect()];
  if (inner.top < outer.top + 2 * inner.height || inner.bottom > outer.bottom)
    pane.scrollTop += inner.top - outer.top - outer.height / 2;
}
