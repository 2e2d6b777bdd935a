// A list of 32-bit integers that grows a page at a time, so that it is never copied and holds no objects.

const PAGE_BITS = 14;
const PAGE = 1 << PAGE_BITS;

export class Numbers {
  length = 0;
  private readonly pages: Int32Array[] = [];

  get bytes(): number {
    return 4 * this.length;
  }

  at(position: number): number {
    return this.pages[position >> PAGE_BITS][position & (PAGE - 1)];
  }

  push(value: number): void {
    const position = this.length++;
    if ((position & (PAGE - 1)) === 0) this.pages.push(new Int32Array(position === 0 ? 16 : PAGE));
    else if (position === this.pages[0].length) this.growFirstPage();
    this.pages[position >> PAGE_BITS][position & (PAGE - 1)] = value;
  }

  /** Most lists are short. */
  private growFirstPage(): void {
    const page = new Int32Array(4 * this.pages[0].length);
    page.set(this.pages[0]);
    this.pages[0] = page;
  }
}
