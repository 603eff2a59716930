import { Block } from './block';

/** A change of measure. It may move a block's normals, and writes each path's log likelihood ratio. */
export abstract class Measure {
  needsChoices: bool = false;

  abstract apply(block: Block, logWeights: usize): void;
}
