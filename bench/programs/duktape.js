// A mix of everyday JavaScript: calls, objects, arrays, strings, regular expressions and JSON.
// The script's value is one line for each part.
var seed = 1;

function randomBelow(limit) {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
}

function word() {
    return (1000 + randomBelow(1 + randomBelow(3000))).toString(36);
}

function generate(count, make) {
    var items = [];
    for (var i = 0; i < count; i++) items.push(make(i));
    return items;
}

function closures() {
    function partitions(total, largest) {
        if (total === 0) return 1;
        if (total < 0 || largest === 0) return 0;
        return partitions(total - largest, largest) + partitions(total, largest - 1);
    }
    var steps = generate(200, function (i) {
        return function (value) { return (value * 3 + i) & 0xffff; };
    });
    return generate(400, Number).reduce(function (sum, start) {
        return sum + steps.reduce(function (value, step) { return step(value); }, start);
    }, partitions(32, 32));
}

function objects() {
    function Node(key) {
        this.key = key;
        this.left = this.right = null;
    }
    Node.prototype.insert = function (key) {
        var side = key < this.key ? "left" : "right";
        if (this[side]) this[side].insert(key);
        else this[side] = new Node(key);
    };
    Node.prototype.height = function () {
        return 1 + Math.max(this.left ? this.left.height() : 0, this.right ? this.right.height() : 0);
    };
    return generate(5, function () {
        var root = new Node(50000);
        for (var i = 0; i < 4000; i++) root.insert(randomBelow(100000));
        return root.height();
    });
}

function arrays() {
    var values = generate(8000, function () { return randomBelow(1000000); });
    values.sort(function (a, b) { return a - b; });
    var histogram = new Uint32Array(256);
    for (var shift = 0; shift < 12; shift++)
        for (var i = 0; i < values.length; i++) histogram[(values[i] >> shift) & 255]++;
    return [values.filter(function (value) { return value % 7 === 0; }).length, values[4000], histogram[17]];
}

function strings() {
    var text = generate(35000, word).join(" ");
    var counts = Object.create(null);
    text.split(" ").forEach(function (item) { counts[item] = (counts[item] || 0) + 1; });
    var shouted = text.replace(/\b([a-z])(\w*)/g, function (all, first, rest) {
        return first.toUpperCase() + rest;
    });
    return [Object.keys(counts).length, shouted.match(/[A-Z]\d|\d{3}/g).length];
}

function json() {
    var records = generate(2000, function (i) {
        return {id: i, name: word(), tags: generate(4, word), place: {x: randomBelow(999) / 8, y: -i}};
    });
    return generate(5, function (i) {
        var encoded = JSON.stringify(records, null, i);
        records = JSON.parse(encoded).reverse();
        return encoded.length;
    });
}

[closures, objects, arrays, strings, json].map(function (part) {
    return part.name + " " + part();
}).join("\n");
