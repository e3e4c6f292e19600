/** The most steps in a chart. */
export const CHART_STEPS = 130;
/** How many events the list shows at first, and at most. */
export const PAGE_OF_EVENTS = 100;
export const MOST_EVENTS = 1000;
/** The most rows in any other table. */
export const MOST_ROWS = 200;
/** The most rows that are copied or saved. A larger table is refused, and never cut. */
export const MOST_EXPORTED = 200_000;
