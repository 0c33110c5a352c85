// What is chosen. Every view listens to this, and none talks to another.

export class Choice extends EventTarget {
  row = null;
  piece = null;
  copy = null;

  choosePiece(piece, source = null) {
    // Where a piece is both cut and printed, the view stays with the kind of board that it has.
    const copy = piece.copies.find((each) => each.board.kind === this.copy?.board.kind) ?? piece.copies[0] ?? null;
    this.#set({ row: piece.row, piece, copy }, source);
  }

  chooseCopy(copy, source = null) {
    this.#set({ row: copy.row, piece: copy.piece, copy }, source);
  }

  chooseRow(row, source = null) {
    this.#set({ row, piece: null, copy: null }, source);
  }

  /** Whether a row is chosen as a whole, and not one of its pieces or copies. */
  get isWholeRow() {
    return this.row !== null && this.piece === null && this.copy === null;
  }

  /** The listener is told in which view the choice was made, so that this one need not move to show it. */
  listen(listener) {
    this.addEventListener("change", (event) => listener(event.detail.source));
  }

  #set(chosen, source) {
    Object.assign(this, chosen);
    this.dispatchEvent(new CustomEvent("change", { detail: { source } }));
  }
}
