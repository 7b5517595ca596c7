import { type Child, fill, h } from './dom.js';
import { tokensOf } from './json/tokens.js';

/** A fault at a line, from 1. */
export interface Mark {
  line: number;
  /** Its number in the list of faults. */
  number: number;
  isWarning: boolean;
}

/** Beyond this the text is shown plain, since painting it at each key would be slow. */
const MAX_PAINTED_LENGTH = 100_000;

/** A real text area, with its undo and its keys, over a painted copy that has the colours, numbers and marks. */
export class Editor {
  readonly #scroller: HTMLElement;
  readonly #input: HTMLTextAreaElement;
  readonly #paint = h('div', { class: 'editor-paint', 'aria-hidden': 'true' });
  #marks: Mark[] = [];
  #painted: string[] = [];

  /** Without `onEdit` it is read-only. */
  constructor(host: HTMLElement, label: string, onEdit?: () => void) {
    this.#input = h('textarea', {
      'aria-label': label,
      readonly: !onEdit && '',
      wrap: 'off',
      spellcheck: 'false',
      autocapitalize: 'off',
      autocomplete: 'off',
    });
    this.#input.addEventListener('input', () => {
      this.#moveMarks();
      this.#repaint();
      onEdit?.();
    });
    this.#scroller = h(
      'div',
      { class: 'editor' },
      h('div', { class: 'editor-sheet' }, this.#paint, this.#input),
    );
    host.append(this.#scroller);
  }

  get text(): string {
    return this.#input.value;
  }

  set text(text: string) {
    this.#input.value = text;
    this.#input.setSelectionRange(0, 0);
    this.mark([]);
  }

  mark(marks: Mark[]): void {
    this.#marks = marks;
    this.#repaint();
  }

  /** Scrolls to a mark, and with `focus` puts the caret there. */
  reveal(number: number, focus: boolean): void {
    const line = this.#marks.find((mark) => mark.number === number)?.line;
    if (line === undefined) return;
    const row = this.#paint.children[line - 1];
    if (row instanceof HTMLElement)
      this.#scroller.scrollTo(0, row.offsetTop - this.#scroller.clientHeight / 2);
    if (!focus) return;
    const offset =
      this.#painted.slice(0, line).join('\n').length - (this.#painted[line - 1] ?? '').trimStart().length;
    this.#input.setSelectionRange(offset, offset);
    this.#input.focus({ preventScroll: true });
    this.#scroller.scrollIntoView({ block: 'nearest' });
  }

  // A mark stays with its line while others are mended, and goes when that line is changed.
  #moveMarks(): void {
    const before = this.#painted;
    const after = this.text.split('\n');
    const shift = after.length - before.length;
    const firstChanged = before.findIndex((text, index) => text !== after[index]) + 1;
    if (firstChanged === 0) return;
    this.#marks = this.#marks.flatMap((mark) => {
      if (mark.line < firstChanged) return mark;
      const line = mark.line + shift;
      return after[line - 1] === before[mark.line - 1] ? { ...mark, line } : [];
    });
  }

  #repaint(): void {
    const { text } = this;
    const isPlain = text.length > MAX_PAINTED_LENGTH;
    this.#painted = text.split('\n');
    this.#scroller.classList.toggle('plain', isPlain);
    this.#input.setAttribute('aria-invalid', String(this.#marks.some((mark) => !mark.isWarning)));
    fill(this.#paint, isPlain ? [] : this.#painted.map((line, index) => this.#row(line, index + 1)));
  }

  #row(text: string, line: number): HTMLElement {
    const marks = this.#marks.filter((mark) => mark.line === line);
    const tone = marks.some((mark) => !mark.isWarning) ? ' bad' : marks.length > 0 ? ' warn' : '';
    const numbers = marks.map((mark) => mark.number).join(', ');
    return h(
      'div',
      { class: `line${tone}`, 'data-line': String(line), 'data-marks': numbers || undefined },
      ...coloured(text),
    );
  }
}

function coloured(line: string): Child[] {
  let end = 0;
  return tokensOf(line).flatMap(({ kind, text, offset }) => {
    const space = line.slice(end, offset);
    end = offset + text.length;
    return kind === 'punctuation' ? [space + text] : [space, h('span', { class: `json-${kind}` }, text)];
  });
}
