import { byId, type Child, fill } from '../dom.js';

/** Tells a screen reader what a view now says. */
export function announce(view: HTMLElement): void {
  const headline = view.querySelector<HTMLElement>('.banner, .empty, .figures, tbody tr, .wire');
  // biome-ignore lint/performance/useDomNodeTextContent: only innerText keeps the blocks apart
  byId('announcer', HTMLElement).textContent = headline?.innerText ?? '';
}

/** A part of the page that is fetched. Of two fetches under way, the later one is shown. */
export class Region {
  readonly #element: HTMLElement;
  #latest = 0;

  constructor(id: string) {
    this.#element = byId(id, HTMLElement);
  }

  show(children: Child[]): void {
    this.#latest++;
    fill(this.#element, children).removeAttribute('aria-busy');
  }

  async load(fetchView: () => Promise<Child[]>): Promise<void> {
    const turn = ++this.#latest;
    this.#element.setAttribute('aria-busy', 'true');
    const children = await fetchView();
    if (turn !== this.#latest) return;
    this.show(children);
    announce(this.#element);
  }
}
