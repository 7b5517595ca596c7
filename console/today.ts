import { type IsoDate, localTime } from '../src/claims/dates.js';

/** In the browser's time zone. */
export function today(): IsoDate {
  return localTime(Date.now(), new Intl.DateTimeFormat().resolvedOptions().timeZone).date;
}
