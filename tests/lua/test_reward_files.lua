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
        t.equal(mssp.solve(mssp.instance(model), { store = false }).value, 2)
        t.fails(words, mssp.instance(model, { reward = "r" }))
    end
end)

t.case("Storm's NAME.tra.rew and NAME.sta.rew are one structure", function()
    t.write("dots.tra", "mdp\n0 0 1 1\n1 0 1 1\n")
    t.write("dots.tra.rew", "0 0 1 3\n")
    t.write("dots.sta.rew", "0 4\n")
    local instance = mssp.instance(mssp.load("dots.tra"), { from = 0, to = 1, reward = 1 })
    t.equal(mssp.solve(instance, { store = false }).value, 7)
end)

t.case("a name with blanks in a DRN spoils no reward", function()
    for header, names in pairs { ["hours (60 * hours) "] = { "hours", "(60 * hours)" },
        ["min(a, (b + 1)) b "] = { "min(a, (b + 1))", "b" }, ["(a b) "] = { "(a", "b)" },
        ["travel time toll "] = { "", "" } } do
        t.write("blanks.drn", ("// Exported by storm\n@type: MDP\n@reward_models\n%s\n@nr_states\n"
            .. "1\n@model\nstate 0 [1, 60] init\naction 0 [0, 0]\n0 : 1\n"):format(header))
        local model = assert(mssp.load("blanks.drn"))
        t.equal({ model:rewards(), model:state_reward(0, 1), (model:state_reward(0, 2)) },
            { names, 1, 60 })
    end
    t.write("blanks.drn", "@type: MDP\n@reward_models\ntravel time\n@nr_states\n1\n@model\n"
        .. "state 0 [5] init\naction 0 [0]\n0 : 1\n")
    t.equal(assert(mssp.load("blanks.drn")):rewards(), { "travel time" })
end)

t.finish()
