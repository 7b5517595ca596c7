import { byId } from './dom.js';

/** Tabs as WAI-ARIA describes them: one stop for the Tab key, and arrows between them. */
export class Tabs {
  readonly #tabs: HTMLElement[];
  readonly #onShow: (panelId: string) => void;

  constructor(listId: string, onShow: (panelId: string) => void = () => {}) {
    this.#tabs = [...byId(listId, HTMLElement).querySelectorAll<HTMLElement>('[role=tab]')];
    this.#onShow = onShow;
    for (const [index, tab] of this.#tabs.entries()) {
      tab.addEventListener('click', () => this.show(panelOf(tab)));
      tab.addEventListener('keydown', (event) => this.#move(event, index));
    }
  }

  get shown(): string | undefined {
    const tab = this.#tabs.find((one) => one.getAttribute('aria-selected') === 'true');
    return tab && panelOf(tab);
  }

  show(panelId: string): void {
    for (const tab of this.#tabs) {
      const isShown = panelOf(tab) === panelId;
      tab.setAttribute('aria-selected', String(isShown));
      tab.tabIndex = isShown ? 0 : -1;
      byId(panelOf(tab), HTMLElement).hidden = !isShown;
    }
    this.#onShow(panelId);
  }

  #move(event: KeyboardEvent, from: number): void {
    const targets: Record<string, number> = { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: -1 };
    const index = targets[event.key];
    const tab = index === undefined ? undefined : this.#tabs.at(index % this.#tabs.length);
    if (!tab) return;
    event.preventDefault();
    this.show(panelOf(tab));
    tab.focus();
  }
}

function panelOf(tab: HTMLElement): string {
  return tab.getAttribute('aria-controls') ?? '';
}
