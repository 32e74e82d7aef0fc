import { getBytes } from '../api/client';

const MOST_PIECES = 256;

/** Fetches pieces of a file as they are needed, and keeps the latest. */
export class Pieces<Piece> {
  private readonly kept = new Map<number, Promise<Piece>>();

  constructor(private readonly fetchPiece: (number: number) => Promise<Piece>) {}

  get(number: number): Promise<Piece> {
    const piece = this.kept.get(number) ?? this.fetchPiece(number);
    this.kept.delete(number);
    this.kept.set(number, piece);
    if (this.kept.size > MOST_PIECES) this.kept.delete(this.kept.keys().next().value!);
    piece.catch(() => this.kept.delete(number));
    return piece;
  }
}

const PIECE_BYTES = 128 * 1024;

/** A stored file, of which any range can be had. */
export class RemoteFile {
  private readonly pieces: Pieces<Uint8Array>;

  constructor(
    path: string,
    private readonly bytes: number,
  ) {
    this.pieces = new Pieces((number) =>
      getBytes(path, number * PIECE_BYTES, Math.min(bytes, (number + 1) * PIECE_BYTES)),
    );
  }

  async read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    const bytes = new Uint8Array(end - start);
    await Promise.all(
      this.numbers(start, end).map(async (number) => {
        const from = number * PIECE_BYTES;
        const piece = await this.pieces.get(number);
        bytes.set(piece.subarray(Math.max(0, start - from), end - from), Math.max(0, from - start));
      }),
    );
    return bytes;
  }

  prefetch(start: number, end: number): void {
    for (const number of this.numbers(start, Math.min(end, this.bytes)))
      void this.pieces.get(number);
  }

  private numbers(start: number, end: number): number[] {
    const first = Math.floor(start / PIECE_BYTES);
    return Array.from({ length: Math.ceil(end / PIECE_BYTES) - first }, (_, i) => first + i);
  }
}
