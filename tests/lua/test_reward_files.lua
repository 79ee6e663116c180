local mssp = require "mssp"
local samples = require "samples"
local t = require "testing"

local array = samples.array

-- State 0 of this chain lists successor 1 twice, and successor 0 once more with probability 0.
local function chain(tool, reward, members)
    local files = {
        "index.json", ([[{"format-version": 1, "file-data": {"tool": "%s"},
"transition-system": {"time": "discrete", "#players": 0, "#states": 2, "#choices": 2,
  "#branches": 5, "branch-probability-type": {"type": "double"}},
"annotations": {"aps": {"goal": {}}, "rewards": {"r": %s}}}]]):format(tool, reward),
        "choice-to-branches.bin", array("I8", 0, 4, 5),
        "branch-to-target.bin", array("I8", 1, 0, 0, 1, 1),
        "branch-to-probability.bin", array("d", 0.125, 0, 0.5, 0.375, 1),
        "state-is-initial.bin", array("I8", 1),
        "annotations/aps/goal/states/values.bin", array("I8", 2),
    }
    table.move(members, 1, #members, #files + 1, files)
    return assert(mssp.load(t.write("chain.umb", samples.tar(files))))
end

local function durations(model)
    local found = {}
    for i, branch in ipairs(model:branches(0, 0, "r")) do
        found[i] = branch.duration
    end
    return found
end

local on_branches = '{"applies-to": ["branches"], "type": {"type": "double"}}'
local branches = "annotations/rewards/r/branches/values.bin"

t.case("UMB's rewards of states, choices and branches add up", function()
    t.equal(durations(chain("other", [[{"applies-to": ["states", "choices", "branches"],
        "type": {"type": "rational", "size": 128}}]], {
        "annotations/rewards/r/states/values.bin", array("i8", 5, 2, 0, 1),
        "annotations/rewards/r/choices/values.bin", array("i8", -1, 2, 0, 1),
        branches, array("i8", 1, 4, 9, 1, 3, 1, 4, 1, 0, 1),
    })), { 5, 2.25, 6 })
end)

t.case("an average that PRISM put on the first listing goes to all", function()
    local function with_actions(offsets, actions)
        return chain("PRISM", on_branches, { branches, array("d", 2, 0, 1, 0, 0),
            "actions/branches/string-mapping.bin", offsets,
            "actions/branches/values.bin", actions })
    end
    local symbolic = with_actions(array("I8", 0, 0, 1, 2), array("I4", 1, 1, 1, 2, 1))
    t.equal(durations(symbolic), { 1, 2, 2 })
    t.contains(symbolic:notes()[1], "spread")
    t.equal(durations(with_actions(array("I8", 0, 1, 2), array("I4", 0, 0, 0, 1, 0))), { 1, 2, 0 })
    local unclear = with_actions(array("I8", 0, 0, 1), array("I4", 0, 0, 0, 1, 0))
    t.contains(unclear:notes()[1], "cannot be used")
end)

t.case("a broken structure fails only when it is chosen", function()
    for words, members in pairs {
        ["the archive has no"] = {},
        ["expected 40 bytes"] = { branches, array("d", 1) },
        ["not a number"] = { branches, array("d", 1, 1, math.huge, 1, 1) },
    } do
        local model = chain("other", on_branches, members)
        t.equal(assert(mssp.instance { model = model }):solve().value, 2)
        t.fails(words, mssp.instance { model = model, reward = "r" })
    end
end)
