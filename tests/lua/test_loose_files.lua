-- Explicit files as scripts and adversary exports write them.
local mssp = require "mssp"
local samples = require "samples"
local t = require "testing"

local edit = samples.edit

local function load(content)
    return mssp.load(t.write("loose.tra", content))
end

local function notes(model)
    return table.concat(model:notes(), "\n")
end

local function reads_as(content, tidy, warning)
    local model = assert(load(content))
    t.equal(model:hash(), assert(load(tidy)):hash())
    t.contains(notes(model), warning)
    return model
end

local chain = "3 3\n0 1 0.25\n0 2 0.75\n1 2 1\n"

t.case("an MDP's lines under a chain's header", function()
    local lines = "0 0 1 0.25 a\n0 0 2 0.75 a\n1 0 2 1 b\n"
    for _, header in ipairs { "3 3\n", "# Transitions (DTMC)\n3 3\n", "dtmc\n", "3 3\n- 0 -\n" } do
        t.equal(reads_as(header .. lines, chain, "lines are an MDP's"):action(1, 0), "b")
        reads_as(header .. lines:gsub(" %l", ""), chain, "lines are an MDP's")
    end
    reads_as("3 3\n1 0 2 1\n0 0 2 3/4\n0 0 1 .25\n", chain, "lines are an MDP's")
    for _, one in ipairs { "1", "1.0", "1e0", "1/1", "1 go" } do
        reads_as(("3 2\n0 0 2 %s\n2 0 1 %s\n"):format(one, one), "3 2\n0 2 1\n2 1 1\n", "warning")
        reads_as("2 1\n0 0 1 " .. one, "2 1\n0 1 1\n", "lines are an MDP's")
    end
    reads_as("2 2\n0 0 1 1\n0 1 0 1\n", "2 2 2\n0 0 1 1\n0 1 0 1\n", "lines are an MDP's")
end)

t.case("a chain's lines under an MDP's header", function()
    for _, header in ipairs { "3 2 3\n", "mdp\n" } do
        reads_as(header .. "0 1 0.25\n0 2 0.75\n1 2 1\n", chain, "lines are a chain's")
        reads_as(header .. "0 1 0.25 a\n0 2 0.75 a\n1 2 1 b\n", chain, "lines are a chain's")
    end
    reads_as("2 1 1\n0 1 1 go\n", "2 1\n0 1 1\n", "lines are a chain's")
    t.fails("LTS", load("2 2 2\n0 0 1 go\n1 0 1 stay\n"))
    t.fails("LTS", load("3 2 2\n0 0 1 go\n0 1 2 run\n"))
end)

t.case("lines of both forms are refused, but a chain may number its actions", function()
    t.fails(":3: this line reads as STATE CHOICE", load("2 2\n0 1 1\n1 0 1 1\n"))
    t.fails(":3: expected STATE CHOICE", load("2 2\n0 0 1 1\n1 1 1\n"))
    local model = assert(load("3 3\n0 1 0.25 0\n0 2 0.75 0\n1 2 1 1\n"))
    t.equal(model:hash(), assert(load(chain)):hash())
end)

t.case("a multi-objective adversary has no count of transitions", function()
    reads_as("3 ?\n0 1 0.25 -\n0 2 0.75 a\n1 2 1 _ec\n", chain, "does not count")
end)

t.case("choices may be miscounted, and numbered with gaps", function()
    reads_as(edit(samples.tra, "4 5", "4 9"), samples.tra, "counts 9 choices, but the file has 5")
    reads_as(edit(samples.tra, "4 5", "4 2"), samples.tra, "counts 2 choices")
    reads_as(samples.tra:gsub("\n0 1", "\n0 4"), samples.tra, "gaps, first in line 4")
    reads_as("2 3 3\n0 9000000001 0 1\n0 9000000000 1 1\n1 1 1 1\n",
        "2 3 3\n0 0 1 1\n0 1 0 1\n1 0 1 1\n", "gaps")
    t.equal(assert(load(samples.tra)):notes(), {})
end)

t.case("a loose file that is cut short is refused", function()
    local loose = edit(samples.tra, "4 5", "4 9"):gsub("\n0 1", "\n0 4")
    for _, whole in ipairs { loose, edit(samples.tra, "4 5", "4"), edit(chain, "3", "3 2") } do
        assert(load(whole))
        for length = 0, #whole - 2 do
            assert(not load(whole:sub(1, length)), whole:sub(1, length))
        end
    end
end)

t.case("variables may be Python's tuples", function()
    t.write("py.tra", "2 1\n0 1 1\n")
    for text, values in pairs {
        ["(x)\n0:(0,)\n1:(-4,)\n"] = { x = -4 },
        ["('x',)\n0:(0)\n1:(4)\n"] = { x = 4 },
        ["('x', \"on\")\n0: (0, False)\n1: (4, True)\n"] = { x = 4, on = true },
        ["(x,on)\n0:(np.int64(0), np.True_)\n1:(np.int64(4), np.False_)\n"] = { x = 4, on = false },
    } do
        t.write("py.sta", text)
        local model = assert(mssp.load("py.tra"))
        t.equal(model:values(1), values)
        t.contains(notes(model), "Python's tuples")
    end
    t.write("py.sta", "(x,y)\n0:(0,)\n1:(1,)\n")
    t.fails("variable y", mssp.load("py.tra"))
end)

t.case("reward files beside a .tra are found, but not another model's", function()
    local function is_found(name)
        t.write(name, "")
        local found = assert(mssp.load("./paid.tra")):rewards()[1]
        os.remove(name)
        return found ~= nil
    end
    t.write("paid.tra", chain)
    t.write("paid7.tra", chain)
    for _, ending in ipairs { ".srew", ".trew", ".rews", ".rewt", "1.rews", "2.trew", "12.rewt",
        ".REWT", "3.srew.gz", ".trans.rew" } do
        assert(is_found("paid" .. ending), ending)
    end
    for _, name in ipairs { "paid7.srew", "paidx.srew", "paid.srew.old", "pai.srew", "paid1" } do
        assert(not is_found(name), name)
    end
end)

t.case("a line may have exactly 16 MiB", function()
    local longest = ("#"):rep(16 << 20)
    for _, ending in ipairs { "\n", "\r\n", "" } do
        assert(load(chain .. longest .. ending))
        t.fails(":5: the line is longer", load(chain .. longest .. "#" .. ending))
    end
end)

t.case("counts past the limit are not taken for truncation", function()
    for _, content in ipairs { "2 2000000001\n0 1 1\n",
        edit(samples.drn, "choices\n5", "choices\n2000000001"),
        samples.umb { ["index.json"] = edit(samples.index, 'ches": 8', 'ches": 2000000001') } } do
        t.fails("more than the limit of 2000000000", load(content))
    end
end)

t.case("the array that a UMB file lacks is named", function()
    local index = edit(samples.index, '"#states"', '"#initial-states": 1, "#states"')
    for _, name in ipairs { "state-to-choices.bin", "choice-to-branches.bin",
        "branch-to-target.bin", "branch-to-probability.bin", "state-is-initial.bin",
        "actions/choices/string-mapping.bin", "actions/choices/strings.bin",
        "valuations/states/valuations.bin" } do
        t.fails("has no " .. name, load(samples.umb { ["index.json"] = index, [name] = false }))
    end
    local label = "annotations/aps/goal/states/values.bin"
    t.contains(notes(assert(load(samples.umb { [label] = false }))), "has no " .. label)
end)

t.finish()
