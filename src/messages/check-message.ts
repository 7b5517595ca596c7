import type { Fault } from '../claims/refusal.js';
import type { Message } from './read/message.js';

/** Refuses a message that is not valid R4, and gives its other faults and warnings. */
export type MessageCheck = (message: Message) => Fault[];
