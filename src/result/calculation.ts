/** What a command of the calculator is asked, beyond its files and options. */
export type Question = Readonly<Record<string, never>>;

/** What a command of the calculator works out. */
export type Calculation = Readonly<Record<string, never>>;

export type CalculatorCommand = 'laws';
