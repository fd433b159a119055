// Runs Khronos's validator on a .glb or .gltf file, and prints what it found as JSON.
const fs = require('fs');
const path = require('path');
const validator = require('gltf-validator');

const file = process.argv[2];
const read = (name) => new Uint8Array(fs.readFileSync(name));
const externalResourceFunction = async (uri) => read(path.join(path.dirname(file), decodeURIComponent(uri)));

validator.validateBytes(read(file), {externalResourceFunction, maxIssues: 0}).then(({issues}) => {
    const faults = issues.messages.filter((message) => message.severity <= 1);
    console.log(JSON.stringify({errors: issues.numErrors, warnings: issues.numWarnings, faults: faults.slice(0, 10)}));
});
