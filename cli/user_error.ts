/** A fault in what the user asked for. It is shown as one line, and the exit status is 2. */
export class UserError extends Error {}
