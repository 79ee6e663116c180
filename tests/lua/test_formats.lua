local mssp = require "mssp"
local samples = require "samples"
local t = require "testing"

local edit, array = samples.edit, samples.array

t.write("m.lab", samples.lab)
t.write("m.sta", samples.sta)
local reference = assert(mssp.load(t.write("m.tra", samples.tra)))

local function load(content, name)
    return mssp.load(t.write(name or "other", content))
end

local function same_structure(content)
    local model = assert(load(content))
    t.equal(model:hash(), reference:hash())
    return model
end

local function same_in_all(model, message)
    t.equal(assert(model, message):hash(), reference:hash())
    t.equal({ model:labelled("init"), model:labelled("goal"), model:select("café") },
        { { 0 }, { 3 }, { 2 } })
    t.equal({ model:action(0, 1), model:action(2, 0), model:action(3, 0) }, { "row", "", "" })
    for state = 0, 3 do
        t.equal(model:values(state), reference:values(state))
    end
    return model
end

local combined = "# Transitions (MDP)\n" .. samples.tra .. "\n# States\n" .. samples.sta
    .. "\n# Labels\n" .. samples.lab .. '\n# Reward structure "r"\n# State rewards\n4 1\n0 1\n'

t.case("every format gives the same model, and lists its rewards", function()
    for _, content in ipairs { combined, samples.drn, samples.umb() } do
        t.equal(#same_in_all(load(content)):rewards(), 1)
    end
end)

t.case("compression and tar are recognised by content", function()
    for _, program in ipairs { "gzip", "xz", "bzip2", "zstd -q" } do
        same_in_all(load(samples.packed(program, samples.umb())))
        local packed = samples.packed(program, samples.tar { "._m", "junk", "m.drn", samples.drn })
        same_in_all(load(packed))
        t.fails("truncated", load(packed:sub(1, -6)))
    end
    t.write("X.LAB.XZ", samples.packed("xz", samples.lab))
    t.write("X.sta", samples.sta)
    same_in_all(load(samples.packed("xz", samples.tra), "X.TRA.XZ"))
    same_in_all(load(samples.packed("gzip", samples.drn) .. ("\0"):rep(700)))
    t.fails("several files", load(samples.tar { "a.drn", samples.drn, "b.drn", samples.drn }))
end)

t.case("text may be saved in any way", function()
    for _, text in ipairs { combined, samples.drn } do
        local untidy = text:gsub("\n", " \r\n\r\n"):gsub("%s+$", "")
        for _, content in ipairs { untidy, "\u{FEFF}" .. text, samples.utf16(untidy, "<", true),
            samples.utf16(text, ">", true), samples.utf16(text, "<"), samples.utf16(text, ">") } do
            same_in_all(load(content))
        end
    end
    t.contains(same_structure(edit(samples.drn, "é", "\xe9")):notes()[1], "not in UTF-8")
    t.fails("UTF-16LE", load(samples.utf16(samples.drn, "<", true) .. "x"))
    local formula = t.write("f.cnf", samples.utf16("c é\r\np cnf 2 1\r\n1\t-2 0", "<", true))
    t.equal(assert(mssp.load_formula(formula)):clauses(), { { 1, -2 } })
    assert(mssp.profile(reference, { { weights = { 0.5, 0.5, 1, 1, 1 } } }):save("s.json"))
    t.write("s.json", samples.utf16(t.read("s.json"), ">", true))
    t.equal(assert(mssp.load_strategy("s.json", reference)):moves(1, 0)[2].probability, 0.5)
end)

t.case("PRISM's rows, unordered lines and initial states", function()
    local rows = same_structure("4 5 8\n0 0.25:1 3/4:2 sail\n0 0.9:0 0.1:3 row \n1 1:3 dock\n"
        .. "2 0.5:0 0.5:3\n3 1:3\n")
    t.equal(rows:action(0, 1), "row")
    same_structure("4 5 8\n0 1 3 0.1 row\n3 0 3 1\n0 0 2 0.75 sail\n2 0 3 0.5\n0 1 0 0.9 row\n"
        .. "1 0 3 1 dock\n0 0 1 0.25 sail\n2 0 0 0.5\n")
    t.equal(same_structure(edit(samples.tra, "\n", "\n- - 2 -\n")):labelled("init"), { 2 })
    t.equal(assert(load("2 1\n- 1 -\n1 0 1\n")):labelled("init"), { 1 })
    t.fails('not those labelled "init"', load(edit(combined, "8\n", "8\n- - 2 -\n")))
    t.fails("this part twice", load(combined .. "# Labels\n" .. samples.lab))
end)

t.case("a small probability that comes late is not lost to the tolerance", function()
    local model = assert(load("2 3\n0 0 0.999\n1 1 1\n0 1 0.001\n"))
    t.equal(model:successors(0, 0)[2], { state = 1, probability = 0.001 })
end)

t.case("Storm's explicit files", function()
    local tra = edit(samples.tra, "4 5 8", "MdP"):gsub(" %l+\n", "\n"):gsub("\n0 1", "\n0 7")
    t.write("s.lab", "#DECLARATION\ninit goal\ncafé\n#END\n0 init\n2 café\n3 goal goal\n")
    local model = assert(load(tra, "s.tra"))
    t.equal({ model:hash(), model:labelled("goal") }, { reference:hash(), { 3 } })
    t.fails("given twice", load("dtmc\n0 1 0.5\n0 1 0.5\n"))
    t.fails("too many", load("dtmc\n0 999999999 1\n"))
    for text, words in pairs { ["a\n0 a\n"] = "#END", ["a\n#END\n0 b\n"] = "a declared label",
        ["a\n#END\n4 a\n"] = "below 4", ["a\n#END\n1 a\n1 a\n"] = "each state once" } do
        t.write("s.lab", "#DECLARATION\n" .. text)
        t.fails(words, mssp.load("s.tra"))
    end
end)

t.case("another label file replaces any format's own labels", function()
    t.write("own.lab", '0="goal"\n1: 0\n')
    for _, content in ipairs { combined, samples.drn, samples.umb() } do
        local model = assert(mssp.load(t.write("other", content), { labels = "own.lab" }))
        t.equal({ model:labels(), model:labelled("goal") }, { { "goal" }, { 1 } })
    end
end)

t.case("faults in DRN are named", function()
    for _, case in ipairs {
        { "@type: MDP", "@type: CTMC", "CTMC" }, { "MDP", "Markov Automaton", "Markov automaton" },
        { "MDP", "POMDP", "POMDP" }, { "MDP", "SMG", "a game" }, { "MDP", "DTMC", "second action" },
        { "double", "rational-interval", "interval" }, { "0.75", "[0.5, 1]", "interval" },
        { "double", "parametric", "parametric" },
        { "@parameters\n", "@parameters\np", "parametric" },
        { "states\n4", "states\n1000000000000", "between 1 and" },
        { "states\n4", "states\n1000000000", ":11: expected the 1000000000 states" },
        { "choices\n5", "choices\n6", "truncated" }, { "state 1", "state 2", "expected state 1" },
        { "@type: MDP\n", "", "@type" }, { "@model", "@nr_states\n4\n@model", "twice" },
        { "3 : 0.1", "4 : 0.1", ":22: expected a state below 4" }, { "0 : $half", "0 : $p", "$p" },
        { "\taction dock\n", "", "an action before" }, { "0.9", "0.8", ":20: the probabilities" },
        { '"café"', '"café', "quotes" }, { "row [0]", "row [0", "end with ]" },
    } do
        t.fails(case[3], load(edit(samples.drn, case[1], case[2])))
    end
    local model = same_structure(edit(samples.drn, "x=1", "x=1/2"))
    t.equal(model:variables(), { "wet" })
    t.contains(model:notes()[1], "variable x is left out")
end)

t.case("UMB's rationals, offsets and optional parts", function()
    local index = edit(samples.index, '"double", "size": 64', '"rational"')
    local probabilities = { 1, 4, 3, 4, 9, 10, 2, 20, 1, 1, 1, 2, 1, 2, 1, 1 }
    local changes = { ["index.json"] = index,
        ["branch-to-probability.bin"] = array("i8", table.unpack(probabilities)) }
    same_in_all(load(samples.umb(changes)))
    probabilities[2] = 0
    changes["branch-to-probability.bin"] = array("i8", table.unpack(probabilities))
    t.fails("divides by 0", load(samples.umb(changes)))
    index = edit(samples.index, '"x", "type": {"type": "int"',
        '"x", "offset": -2, "type": {"type": "uint"')
    same_in_all(load(samples.umb { ["index.json"] = index,
        ["valuations/states/valuations.bin"] = array("B", 0, 130, 131, 5) }))
    t.equal(same_structure(samples.umb { ["state-is-initial.bin"] = false }):labelled("init"), {})
end)

t.case("faults in UMB are named", function()
    for _, case in ipairs {
        { "discrete", "stochastic", "CTMC" },
        { "discrete", "urgent-stochastic", "Markov automaton" },
        { 'players": 1', 'players": 2', "a game" },
        { 'observations": 0', 'observations": 2', "POMDP" },
        { '"double"', '"double-interval"', "interval" }, { "branch-prob", "x", "an LTS" },
        { 'version": 1', 'version": 2', "format-version" }, { "{", "[", "malformed JSON" },
        { 'states": 4', 'states": 1000000000000', "between 1 and" },
        { 'states": 4', 'states": 1000000000', "state-to-choices.bin: expected 8000000008 bytes" },
    } do
        t.fails(case[3],
            load(samples.umb { ["index.json"] = edit(samples.index, case[1], case[2]) }))
    end
    for _, case in ipairs {
        { "index.json", false, "index.json" }, { "branch-to-target.bin", false, "has no" },
        { "state-to-choices.bin", array("I8", 0, 2, 1, 4, 5), "offsets that rise" },
        { "state-to-choices.bin", array("I8", 0, 2, 3, 4, 4), "offsets that rise" },
        { "branch-to-target.bin", array("I8", 1, 2, 0, 3, 3, 0, 3, 1 << 32), "below 4" },
        { "actions/choices/values.bin", array("I4", 1, 2, 3, 0, 9), "not declared" },
        { "state-is-initial.bin", array("I8", 16), "no state 4" },
    } do
        t.fails(case[3], load(samples.umb { [case[1]] = case[2] }))
    end
    t.fails("truncated", load(samples.umb():sub(1, 2580)))
end)

t.case("a UMB file that is cut between two members is refused", function()
    local whole = samples.umb()
    for length = 512, #whole - 1024, 512 do
        t.fails("truncated", load(whole:sub(1, length)))
    end
end)

t.case("a last row that may have lost a digit gets a warning", function()
    local function notes(last)
        return table.concat(assert(load("12 2\n0 1:11\n11 1:" .. last)):notes())
    end
    t.contains(notes("1"), "lost digits")
    for _, last in ipairs { "1\n", "11", "2", "1 " } do
        assert(not notes(last):find("lost digits"), last)
    end
end)

t.case("a file that unpacks without end is refused", function()
    local blanks = samples.packed("zstd -q", (("#"):rep(1 << 20) .. "\n"):rep(16))
    t.fails("unpacks to more than the limit", load(blanks:rep(40)))
end)

t.case("both writers are lossless", function()
    for _, path in ipairs { "copy.drn", "copy.tra" } do
        assert(reference:save(path, { rewards = true }))
        same_in_all(mssp.load(path))
    end
    t.equal(t.read("copy.srew"), "4 4\n0 1\n1 1\n2 1\n3 1\n")
    t.raises("no chain", reference.save, reference, "copy.drn", { chain = true })
end)

t.finish()
