/** A date column as YYYY-MM-DD. */
export function toDay(date: Date): string;
export function toDay(date: Date | null): string | null;
export function toDay(date: Date | null): string | null {
  return date && date.toISOString().slice(0, 10);
}

/** Null and undefined pass, so that Prisma clears the column or leaves it. */
export function fromDay(day: string): Date;
export function fromDay(day: string | null): Date | null;
export function fromDay(day: string | undefined): Date | undefined;
export function fromDay(day: string | null | undefined): Date | null | undefined;
export function fromDay(day: string | null | undefined): Date | null | undefined {
  return typeof day === 'string' ? new Date(day) : day;
}
