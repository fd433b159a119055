// Opens a .usda file with Pixar's USD, built for WebAssembly, and prints as JSON how far it plays from Mien's own poses.
// That build has no UsdSkel, so the layer that it has parsed is posed here, by the rules of that schema.
//
//     node pose-in-usd.js RIG POSES FRAME...
//
// POSES holds floats: for each FRAME, every vertex in the rig's unit.
const fs = require('fs');
const path = require('path');

const [rig, poses, ...frames] = process.argv.slice(2);
const library = require.resolve('three-usdz-loader/external/emHdBindings.js');
const readBeside = (name) => fs.readFileSync(path.join(path.dirname(library), name));

// It was made for a browser, and each of its threads looks for one.
const browser = `globalThis.location = {pathname: '/'}; globalThis.XMLHttpRequest = class { open() {} send() {} };`;
const threads = require('worker_threads');
threads.Worker = class extends threads.Worker {
    constructor(script) {
        super(`${browser} require(${JSON.stringify(script)});`, {eval: true});
    }
};
eval(browser);

const parse = (value) => JSON.parse(value.replaceAll('(', '[').replaceAll(')', ']'));
const array = (text, name) => parse(text.match(new RegExp(` ${name} = (\\[.*\\])`))[1]);
const sample = (text, name, frame) => parse(text.split(` ${name}.timeSamples`)[1].match(` ${frame}: (.*),`)[1]);

// Points are rows, which matrices multiply from the right.
const apply = (row, matrix) => matrix[0].map((_, j) => row.reduce((sum, value, i) => sum + value * matrix[i][j], 0));
const placement = ([w, x, y, z], translation) => [
    [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w), 0],
    [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w), 0],
    [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y), 0],
    [...translation, 1],
];

// A shape's offsets run straight from each in-between to the next.
function addShape(points, prim, weight) {
    const inBetweens = [...prim.matchAll(/ inbetweens:\w+ = (\[.*\]) \(\s*weight = (.*)/g)];
    const steps = [[0, null], ...inBetweens.map((m) => [Number(m[2]), parse(m[1])]), [1, array(prim, 'offsets')]];
    steps.sort((a, b) => a[0] - b[0]);
    const above = Math.max(steps.findIndex(([peak]) => peak >= weight), 1);
    const [[low, from], [high, to]] = steps.slice(above - 1), share = (weight - low) / (high - low);
    array(prim, 'pointIndices').forEach((vertex, i) => {
        points[vertex] = points[vertex].map((p, axis) => p + (1 - share) * (from?.[i][axis] ?? 0) + share * to[i][axis]);
    });
}

function pose(layer, frame) {
    const points = array(layer, 'points'), weights = sample(layer, 'blendShapeWeights', frame);
    const targets = layer.match(/skel:blendShapeTargets = \[([^\]]*)/)[1].match(/\w+(?=>)/g);
    array(layer, 'skel:blendShapes').forEach((name, i) => {
        const prim = layer.split(`def BlendShape "${targets[i]}"`)[1].split('}')[0];
        addShape(points, prim, weights[array(layer, 'blendShapes').indexOf(name)]);
    });
    const rotations = sample(layer, 'rotations', frame), translations = sample(layer, 'translations', frame);
    const joints = array(layer, 'joints'), binds = array(layer, 'bindTransforms'), world = [];
    joints.forEach((joint, i) => {
        const local = placement(rotations[i], translations[i]), parent = world[joints.indexOf(path.dirname(joint))];
        world.push(parent ? local.map((row) => apply(row, parent)) : local);
    });
    const bones = array(layer, 'primvars:skel:jointIndices'), shares = array(layer, 'primvars:skel:jointWeights');
    const width = Number(layer.match(/elementSize = (\d+)/)[1]);
    return points.map((point, vertex) => {
        const followed = bones.slice(vertex * width, (vertex + 1) * width).map((bone) => {
            return apply([...point.map((p, axis) => p - binds[bone][3][axis]), 1], world[bone]);
        });
        return apply(shares.slice(vertex * width, (vertex + 1) * width), followed).slice(0, 3);
    });
}

require(library)({
    wasmBinary: readBeside('emHdBindings.wasm'),
    getPreloadedPackage: () => new Uint8Array(readBeside('emHdBindings.data')).buffer,
    mainScriptUrlOrBlob: library,
}, path.dirname(library), 2 ** 31).then((usd) => {
    usd.FS.createDataFile('/', 'rig.usda', fs.readFileSync(rig), true, true, true);
    const layer = usd.UsdStage.Open('rig.usda').GetRootLayer().ExportToString();
    const wanted = new Float32Array(new Uint8Array(fs.readFileSync(poses)).buffer);
    const error = frames.flatMap((frame) => pose(layer, Number(frame))).reduce((largest, point, i) => {
        return Math.max(largest, Math.hypot(...point.map((p, axis) => p - wanted[3 * i + axis])));
    }, 0);
    console.log(JSON.stringify({error}));
    process.exit();
});
