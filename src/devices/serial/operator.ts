/** A person at a terminal. */
export interface Operator {
  /** Shows the instruction and resolves once they say that it is done. */
  ask(instruction: string): Promise<void>;
}
