export interface Step {
  tick(count?: number): void;
  done(): void;
}

export interface Progress {
  stage?(name: string): void;
  /** With `weighted`, the total is a measure of work, and no count of anything that the user knows. */
  step(label: string, total?: number, weighted?: boolean): Step;
  info(line: string): void;
  debug(line: string): void;
}

export const SILENT: Progress = {
  step: () => ({ tick: () => {}, done: () => {} }),
  info: () => {},
  debug: () => {},
};
