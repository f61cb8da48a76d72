/** Triangle meshes in memory. */

export interface Mesh {
  kind: "mesh";
  /** x, y and z of each vertex, in mm. */
  vertices: Float32Array;
  /** Three vertex indices, from 0, per triangle. */
  faces: Uint32Array;
}
