import { h } from '../dom.js';
import { SCENARIO_GROUPS, type Scenario } from './scenarios.js';

const SCENARIOS = Object.values(SCENARIO_GROUPS).flat();

/** A list where there is room and a menu where there is not. It picks the first scenario at once. */
export function addScenarioPicker(host: HTMLElement, onPick: (scenario: Scenario) => void): void {
  const groups = Object.entries(SCENARIO_GROUPS);
  const options = groups.map(([label, scenarios]) =>
    h('optgroup', { label }, ...scenarios.map(({ title }) => h('option', {}, title))),
  );
  const menu = h('select', { autocomplete: 'off' }, ...options);
  const items = groups.flatMap(([label, scenarios]) => [h('h3', {}, label), ...scenarios.map(item)]);
  const list = h('div', { class: 'scenario-list', role: 'radiogroup', 'aria-label': 'Scenario' }, ...items);
  const radios = [...list.querySelectorAll('input')];

  const pick = (index: number): void => {
    const scenario = SCENARIOS[index];
    menu.selectedIndex = index;
    for (const radio of radios) radio.checked = radio === radios[index];
    if (scenario) onPick(scenario);
  };
  menu.addEventListener('change', () => pick(menu.selectedIndex));
  // Arrow keys click too, and a click on the chosen one starts it again.
  for (const [index, radio] of radios.entries()) radio.addEventListener('click', () => pick(index));
  host.append(
    h('label', { class: 'field' }, 'Scenario', menu),
    list,
    h('p', { class: 'subtext' }, 'Every patient here is made up.'),
  );
  pick(0);
}

function item({ title, steps }: Scenario): HTMLElement {
  const telling = steps.find(({ gives }) => gives !== 'A') ?? steps[0];
  const radio = h('input', { type: 'radio', name: 'scenario', 'aria-label': title, autocomplete: 'off' });
  return h('label', {}, radio, title, h('code', {}, telling.gives));
}
