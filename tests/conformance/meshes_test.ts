/** Replays every recorded call of `meshes.json`, and reads TorchDriveSim's own files. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { NdArray, RoadbookError } from "../../lib/core/mod.ts";
import { encodePickle } from "../../lib/formats/pickle.ts";
import * as api from "../../lib/mesh/mod.ts";
import { assertClose } from "../close.ts";
import { assertSummary, trianglesOf } from "../mesh/summary.ts";
import { sharedPath, sharedTest } from "../shared.ts";

const reference = () => JSON.parse(Deno.readTextFileSync(sharedPath("reference/meshes.json")));
const camel = (name) => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());

/** The arguments that come before the options object, in order. */
const POSITIONAL = [
  ...["mesh", "meshes", "other", "attr", "points", "polygon", "scaling_factor", "origin", "size", "pad_size", "idx"],
  ...["item", "offset", "data", "device", "filepath", "file_save_path", "mesh_file_path"],
];

/** What each upstream bug should give instead. `null` is a refusal. */
const MENDED = {
  "BaseMesh.center/empty 3D": (center) => assert.deepEqual(center.toList(), [[0, 0, 0]]),
  "BaseMesh.collate/only batch 2 inputs": null,
  "BaseMesh.__getitem__/bare integer": (mesh) => assert.deepEqual(mesh.faces.toList(), [[[2, 1, 0]]]),
  "BaseMesh.offset/short offset with a batch axis": (mesh) => assertClose(mesh.verts.slice(0, 0).data, [1, 2, 1]),
  "BaseMesh._validate_input/shares faces across the batch": (mesh) => assert.deepEqual(mesh.faces.shape, [2, 1, 3]),
  "BaseMesh.trim/vertex on the outline, counterclockwise": (mesh, cases) =>
    compare(mesh, cases.find(({ id }) => id === "BaseMesh.trim/vertex on the outline, clockwise").output, {}),
  "RGBMesh.set_color/two channels": null,
  "AttributeMesh.unpickle/AttributeMesh file": (mesh) => assert.equal(mesh.attrDim, 2),
  "BaseMesh.load/saved empty mesh": (mesh) => assert.deepEqual(mesh.verts.shape, [1, 0, 2]),
  "BaseMesh.pickle/bare file name": (result) => assert.equal(result, undefined),
  // Constructors check their input here, so these malformed meshes are never made.
  "BaseMesh/constructor checks nothing": null,
  "BaseMesh._validate_input/index out of range is accepted": null,
  "RGBMesh.load/AttributeMesh file": null,
};

function player(fixtures, folder) {
  const temporary = join(folder, "input");
  const build = (value) => {
    if (Array.isArray(value)) return value.map(build);
    if (typeof value !== "object" || value === null) return value;
    if ("fixture" in value) return build(fixtures[value.fixture]);
    if ("result_of" in value) return play(value.result_of);
    if ("tensor" in value) {
      const array = NdArray.from(value.tensor, value.dtype);
      return value.shape ? array.reshape(value.shape) : array;
    }
    if ("mesh" in value) {
      const fields = Object.entries(value).filter(([key]) => key !== "mesh");
      return new api[value.mesh](Object.fromEntries(fields.map(([key, field]) => [camel(key), field])));
    }
    if ("file" in value) return sharedPath(`reference/${value.file}`);
    if ("file_with_text" in value) Deno.writeTextFileSync(temporary, value.file_with_text);
    else if ("file_with_pickle_of" in value) Deno.writeFileSync(temporary, encodePickle(value.file_with_pickle_of));
    else if ("file_saved_from" in value) build(value.file_saved_from).save(temporary);
    else return value;
    return temporary;
  };
  const play = ({ call, on, args }, target = on && build(on)) => {
    const [owner, member] = call.includes(".") ? call.split(".") : [null, call];
    if (member === "_validate_input" || member === "__post_init__") return target;
    if (member === "BaseMesh") return new api.BaseMesh({ verts: build(args.verts), faces: build(args.faces) });
    const positional = [...POSITIONAL];
    if (member === "tensor_color" || member === "set_color") positional.push("color");
    if (member === "set_properties" || member === "rendering_mesh") positional.push("category");
    const values = positional.filter((key) => key in args).map((key) =>
      key.endsWith("path") && typeof args[key] === "string" ? join(folder, args[key]) : build(args[key])
    );
    const options = Object.keys(args).filter((key) => !positional.includes(key));
    if (options.length > 0) values.push(Object.fromEntries(options.map((key) => [camel(key), build(args[key])])));
    const holder = target ?? (owner ? api[owner] : api);
    const found = holder[member === "__getitem__" ? "selectBatchElements" : camel(member)];
    return typeof found === "function" ? found.apply(holder, values) : found;
  };
  return { build, play };
}

function compareMesh(mesh, wanted, { note = "", category_order_arbitrary }) {
  assert.equal(mesh.constructor.name, wanted.mesh);
  assert.deepEqual([mesh.verts.shape, mesh.faces.shape], [wanted.verts_shape, wanted.faces_shape]);
  if (wanted.categories) {
    const order = (names) => category_order_arbitrary ? names.toSorted() : names;
    assert.deepEqual(order(mesh.categories), order(wanted.categories));
    compare(mesh.serialize().colors, wanted.colors, {});
    assert.deepEqual(mesh.zs, wanted.zs);
  }
  if (/pad/i.test(note)) {
    const { verts, faces, vert_category: vertCategory, categories } = wanted;
    const other = categories ? new api.BirdviewMesh({ verts, faces, vertCategory, categories }) : { verts, faces };
    const theirs = categories ? other : new api.BaseMesh(other);
    for (let item = 0; item < mesh.batchSize; item++) compare(trianglesOf(mesh, item), trianglesOf(theirs, item), {});
    return;
  }
  for (const key of ["verts", "faces", "attrs"]) if (key in wanted) compare(mesh[key].toList(), wanted[key], {});
  if (!wanted.categories) return;
  const names = (places, categories) => places.map((row) => row.map((place) => categories[place]));
  assert.deepEqual(names(mesh.vertCategory.toList(), mesh.categories), names(wanted.vert_category, wanted.categories));
}

function compare(actual, wanted, recorded) {
  if (typeof wanted === "number") return assertClose(actual, wanted, 1e-5);
  if (typeof wanted !== "object" || wanted === null) return assert.equal(actual ?? null, wanted);
  if ("mesh" in wanted) return compareMesh(actual, wanted, recorded);
  if ("tensor" in wanted) {
    assert.deepEqual(actual.shape, wanted.shape);
    return compare(actual.toList(), wanted.tensor, recorded);
  }
  assert.deepEqual(Object.keys(actual).sort(), Object.keys(wanted).sort());
  for (const key in wanted) compare(actual[key], wanted[key], recorded);
}

sharedTest("every recorded call of a public mesh name gives the recorded result, or the mended one", () => {
  const { cases, fixtures } = reference(), folder = Deno.makeTempDirSync(), { build, play } = player(fixtures, folder);
  const listed = cases.filter(({ call, beyond_api_page }) =>
    (!beyond_api_page || call.endsWith(".pad")) && !/pytorch3d|_deserialize_tensors|_trim_and/.test(call)
  );
  assert(listed.length > 300);
  const failures = [];
  for (const recorded of listed) {
    const { id, call, error, on } = recorded, mended = MENDED[id];
    try {
      if (mended) mended(play(recorded), cases);
      else if (error || mended === null) {
        assert.throws(() => play(recorded), /load|unpickle|deserialize/.test(call) ? api.BadMeshFormat : RoadbookError);
      } else if (/\._(validate|_post)/.test(call)) {
        const mesh = play(recorded), { verts_shape, faces_shape } = recorded.on_afterwards ?? {};
        assert.deepEqual([mesh.verts.ndim, mesh.faces.ndim], [3, 3]);
        if (verts_shape) assert.deepEqual([mesh.verts.shape, mesh.faces.shape], [verts_shape, faces_shape]);
      } else {
        const target = on && build(on), result = play(recorded, target);
        compare(result, recorded.output, recorded);
        if (target) assert.deepEqual(target.serialize(), build(on).serialize());
        if (recorded.returns_same_object === false) assert.notEqual(result, target);
        const written = recorded.file_text && Deno.readTextFileSync(join(folder, recorded.args.file_save_path));
        assert.equal(written, recorded.file_text);
      }
    } catch (fault) {
      failures.push(`${id}: ${fault.message}`);
    }
  }
  Deno.removeSync(folder, { recursive: true });
  assert.deepEqual(failures, []);
});

sharedTest("TorchDriveSim's JSON files and pickles load, and the JSON is written back byte for byte", () => {
  const copy = Deno.makeTempFileSync();
  for (const { saved, pickled, contents } of reference().files) {
    const type = api[contents.mesh], mesh = type.unpickle(sharedPath(`reference/${pickled}`));
    compare(mesh, contents, {});
    compare(type.load(sharedPath(`reference/${saved}`)), contents, {});
    mesh.save(copy);
    assert.equal(Deno.readTextFileSync(copy), Deno.readTextFileSync(sharedPath(`reference/${saved}`)));
  }
  Deno.removeSync(copy);
});

sharedTest("a batch pickled by an older TorchDriveSim loads", () => {
  const wanted = reference().sample_pickle;
  assertSummary(api.BirdviewMesh.unpickle(sharedPath(`data/${wanted.file}`)), wanted);
});
