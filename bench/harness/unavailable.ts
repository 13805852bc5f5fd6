/** The machine lacks what a section needs. The message says what, and the other sections go on. */
export class Unavailable extends Error {}
