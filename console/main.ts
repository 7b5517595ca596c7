import { ClaimPage } from './claim/claim-page.js';
import { addFormularyPage } from './formulary-page.js';
import { Gateway } from './gateway.js';
import { Outbox } from './outbox.js';
import { Tabs } from './tabs.js';
import { TotalsPage } from './totals-page.js';

const gateway = new Gateway();
const outbox = new Outbox(gateway);
const totals = new TotalsPage(gateway, outbox);
const pages = new Tabs('pages', (id) => id === 'totals-page' && totals.load());
pages.show('claim-page');
addFormularyPage(gateway);

// A resend can be answered while another page is open.
new ClaimPage(gateway, outbox, (adjudicationDate) => {
  if (adjudicationDate !== undefined) totals.day = adjudicationDate;
  pages.show('claim-page');
});
