// The data that the Rust side writes into the page. Only the type checker reads this file.

/**
 * @typedef {object} Page
 * @property {string} axis
 * @property {string[]} columns
 * @property {Program[]} programs
 * @property {string[]} failures
 */

/**
 * @typedef {object} Program
 * @property {string} name
 * @property {string[]} entries
 * @property {Predicate[]} predicates
 * @property {(View | null)[]} views By column.
 * @property {string[]} words
 * @property {State[]} states
 * @property {Row[]} rows
 */

/** @typedef {{label: string, clauses: Clause[]}} Predicate */
/** @typedef {{file: string, line: number, variables: string[], goals: number, pieces: Piece[]}} Clause */
/** @typedef {{point: number, text: string}} Point */
/** @typedef {string | {comment: string} | {variable: number, goal: number} | {callee: number, text: string} | Point} Piece */

/** @typedef {{words: number[], sharing?: number[][], groups?: boolean}} State */
/** @typedef {{before: (number | null)[], after: (number | null)[]}} Row */

/**
 * @typedef {object} View
 * @property {{pairs: number, ground: number, free: number, unreached: number, evaluations: number}} measure
 * @property {number | null} milliseconds
 * @property {{code: string, file: string | null, line: number | null, message: string}[]} warnings
 * @property {Calls} entries
 * @property {(Calls & {count: number, uses: string[], patterns: Pattern[]})[]} predicates The first pattern is the join.
 */

/** @typedef {{callees: number[], unknown: boolean}} Calls */
/** @typedef {{call: number | null, success: number | null, rows: number[]}} Pattern */

/**
 * What the reader has chosen. The address's fragment holds it.
 * @typedef {object} Choice
 * @property {number} tab
 * @property {number} program
 * @property {number} column
 * @property {number} predicate
 * @property {number} pattern Of that predicate; 0 for the join.
 * @property {number} clause
 * @property {number} point
 */

/** @typedef {{page: Page, program: Program, view: View, choice: Choice, choose: (change: Partial<Choice>) => void}} Scene */
/** @typedef {{element: HTMLElement, update?: (scene: Scene) => void}} Panel */
/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} Attributes */
