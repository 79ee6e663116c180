local samples = require "samples"
local t = require "testing"

t.fork("fork")

t.case("info says what there is to choose from", function()
    t.write("m.drn", samples.drn)
    local answer = t.json("info m.drn")
    t.equal({ answer.states, answer.choices, answer.transitions, #answer.hash }, { 4, 5, 8, 64 })
    t.equal({ answer.initial.states, answer.deadlocks.states }, { { 0 }, { 3 } })
    t.equal(answer.labels[2], { name = "café", count = 1, states = { 2 } })
    t.equal(answer.variables[1], { name = "x", type = "integer", min = -2, max = 3 })
    t.contains(t.mssp("info m.drn"), "goal  1 state: 3 (x=3, wet=false)")
end)

t.case("a model comes from a pipe, even an unordered one", function()
    t.near(t.json("solve -", 0, "gzip <m.drn |").value, samples.value)
    t.write("unordered", "3 3\n0 1 0.5\n1 2 1\n0 2 0.5\n")
    t.near(t.json("solve - --from 0 --to 2", 0, "cat unordered |").value, 1.5)
    t.refused("solve - </dev/null", 1, "standard input: expected")
end)

t.case("a script may be in UTF-16", function()
    t.write("s.lua", samples.utf16('#!/usr/bin/env lua\r\nprint("é")\r\nerror("here")', "<", true))
    local output, errors = t.mssp("run s.lua", 1)
    t.equal(output, "é\n")
    t.contains(errors, "s.lua:3: here")
end)

t.case("the product has the coordinated optimum, and the chain the strategy's value", function()
    for _, output in ipairs { "out.tra", "out.drn" } do
        for _, symmetric in ipairs { "", " --symmetric" } do
            t.mssp("export fork.tra --product --agents 3 --output " .. output .. symmetric)
            t.near(t.json("solve " .. output).value, 1.25)
            local answer = t.json("export fork.tra --chain --agents 2 --solver sp --output "
                .. output .. symmetric)
            t.equal({ answer.kind, answer.value, answer.states }, { "chain", 1.75, answer.choices })
            t.near(t.json("solve " .. output).value, 1.75)
        end
    end
    t.contains(t.read("out.drn"), "@type: DTMC")
end)

t.case("the command that checks is quoted for a shell", function()
    t.equal(t.json("export fork.tra --output \"it's \\$x.drn\"").check, [[storm --explicit-drn ]]
        .. [['it'\''s $x.drn' --prop 'Rmin=? [ F "goal" ]' --sound --precision 1e-9]])
    t.contains(t.json("export fork.tra --chain --output c").check,
        "-importstaterewards c.srew -dtmc")
    t.mssp("generate price --rho 3 --output thirds")
    t.contains(t.json("export thirds.tra --product --exact --output c").check, "-exact -pf")
    t.contains(t.json("export fork.tra --chain --exact --output c").check, "-exact -pf")
    t.contains(t.json("export fork.tra --chain --exact --output c.drn").check, "--exact")
    t.contains(t.json("export thirds.tra --output c").notes[1], "--decimals")
end)

t.case("probabilities are written normalised", function()
    t.write("short.tra", "2 2 3\n0 0 0 0.748\n0 0 1 0.25\n1 0 1 1\n")
    t.mssp("export short.tra --output whole.drn")
    t.contains(t.read("whole.drn"), "0 : 374/499\n\t\t1 : 125/499\n")
    t.mssp("export short.tra --output whole.tra")
    t.equal(tonumber(t.read("whole.tra"):match("\n0 0 1 (%S+)")), 125 / 499)
    t.write("short.tra", "2 2 3\n0 0 0 0.666\n0 0 1 1/3\n1 0 1 1\n")
    t.mssp("export short.tra --output whole.tra")
    t.contains(t.read("whole.tra"), "0 0 0 999/1499\n0 0 1 500/1499\n")
    t.mssp("export short.tra --decimals --output whole.drn")
    t.equal(tonumber(t.read("whole.drn"):match("1 : (%S+)")), 500 / 1499)
end)

t.case("doubles that only round keep their hash", function()
    t.write("close.tra", "2 3\n0 0 0.7\n0 1 0.30000000000000004\n1 1 1\n")
    t.mssp("export close.tra --output close.drn")
    t.equal(t.json("info close.drn").hash, t.json("info close.tra").hash)
end)

t.case("names become identifiers for PRISM, and stay apart", function()
    t.write("names.tra", "1 4 4\n0 0 0 1 go-on\n0 1 0 1 go.on\n0 2 0 1 go_on\n0 3 0 1 2nd\n")
    t.write("names.lab", '0="init" 1="at home" 2="F"\n0: 0 1 2\n')
    t.write("names.sta", "(robot-at.x,min)\n0:(1,2)\n")
    t.contains(table.concat(t.json("export names.tra --output plain.tra").notes),
        'label "at home" is at_home')
    t.equal(t.read("plain.tra"),
        "1 4 4\n0 0 0 1 go_on_2\n0 1 0 1 go_on_3\n0 2 0 1 go_on\n0 3 0 1 _2nd\n")
    t.contains(t.read("plain.lab"), '0="init" 1="at_home" 2="_F"\n')
    t.contains(t.read("plain.sta"), "(robot_at_x,_min)\n")
    t.mssp("export names.tra --output plain.drn")
    t.contains(t.read("plain.drn"), '"at home" F\n//[robot-at.x=1\t& min=2]\n\taction go-on\n')
end)

t.case("names stay text in CSV and Graphviz", function()
    t.write("odd.drn", (samples.drn:gsub("sail", '=cmd|"x",\\N&lt;')))
    t.mssp("export odd.drn --output s.csv")
    t.contains(t.read("s.csv"), [[,"'=cmd|""x"",\N&lt;",0,1,-2,false]])
    t.mssp("export odd.drn --output s.dot")
    assert(os.execute("dot -Tsvg s.dot >s.svg"))
    t.contains(t.read("s.svg"), [[>=cmd|&quot;x&quot;,\N&amp;lt; 0.25<]])
end)

t.case("tables, clocks and memory are all written out", function()
    t.mssp("export fork.tra --agents 2 --solver coorhit --output s.csv")
    t.contains(t.read("s.csv"), "\ntable,1,2,,,0,")
    t.mssp("export fork.tra --agents 2 --solver coorhit --output s.dot")
    t.contains(t.read("s.dot"), ": risky")
    t.mssp("export fork.tra --agents 2 --output s.gv")
    t.contains(t.read("s.gv"), 'risky (step 0) 0.5", style=dashed')
    t.mssp("generate memory --n 1 --output memory")
    t.mssp("export memory.tra --solver autohit --memory-states 2 --steps 200 --restarts 3 "
        .. "--output s.dot")
    t.contains(t.read("s.dot"), "memory 1")
end)

t.case("flags that do not go together are refused", function()
    t.refused("export fork.tra --output x.umb", 2, "does not write .umb")
    t.refused("export fork.tra --agents 2 --output x.drn", 2, "--product or --chain")
    t.refused("export fork.tra --product --output x.csv", 2, "PRISM files or DRN")
    t.refused("export fork.tra --product --solver lp --output x.drn", 2, "--solver has no use")
    t.refused("export fork.tra --strategy s.json --tag t --output x.csv", 2, "--tag has no use")
    t.refused("report --agents 2", 2, "need a model")
    t.refused("solve fork.tra --output x.csv", 2, "mssp export")
    t.refused("solve fork.tra --const N=1", 2, "only for .prism")
end)

t.case("an export does not replace the model that it came from", function()
    local before = t.read("fork.tra")
    t.refused("export fork.tra --product --agents 2 --output ./fork", 2, "would replace")
    t.refused("solve fork.tra --output fork.lab", 2, "would replace")
    t.refused("report fork.tra --store kept.db --output kept.db", 2, "would replace")
    t.equal(t.read("fork.tra"), before)
end)

t.case("nor the files beside a compressed or upper-case model", function()
    assert(os.execute("gzip <fork.tra >packed.tra.gz; cp fork.lab packed.lab; "
        .. "cp fork.tra LOUD.TRA; cp fork.sta LOUD.STA"))
    t.refused("export packed.tra.gz --product --output packed.tra", 2, "replace packed.lab")
    t.refused("export LOUD.TRA --output ./LOUD", 2, "replace LOUD.STA")
end)

t.case("no output replaces any store", function()
    t.mssp("solve fork.tra --store other.db")
    local before = t.read("other.db")
    t.refused("generate sat-formula --variables 3 --output other.db", 1, "is a database")
    t.refused("report fork.tra --output other.db", 1, "is a database")
    assert(t.read("other.db") == before)
end)

t.case("a variable does not repeat a heading of the CSV", function()
    t.write("clash.sta", (t.read("fork.sta"):gsub("at", "state", 1)))
    assert(os.execute("cp fork.tra clash.tra; cp fork.lab clash.lab"))
    t.mssp("export clash.tra --output s.csv")
    t.contains(t.read("s.csv"), ",probability,state:1,done\n")
end)

local function exists(path)
    local file <close> = io.open(path)
    return file ~= nil
end

t.write("timed.tra", "2 3 5\n0 0 1 0.25\n0 0 1 0.25\n0 0 0 0.5\n0 1 1 1\n1 0 1 1\n")
t.write("timed.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')
t.write("timed1.trew",
    '# Reward structure "time"\n2 3 4\n0 0 1 0\n0 0 1 8\n0 0 0 1\n0 1 1 6\n')
t.write("timed2.srew", "2 1\n0 1/3\n")

t.case("without --reward, the steps are the only structure, as released scripts expect", function()
    local answer = t.json("export timed.tra --output steps.tra")
    t.contains(answer.check, "-importstaterewards steps.srew -mdp")
    t.contains(answer.notes[1], "name one with --reward")
    t.equal(t.read("steps.srew"), "2 2\n0 1\n1 1\n")
    assert(not (exists("steps.trew") or exists("steps1.srew") or exists("steps1.trew")))
    answer = t.json("export timed.tra --output steps.drn")
    t.contains(answer.check, "'Rmin=?")
    t.equal(#answer.notes, 1)
    t.contains(t.read("steps.drn"), "@reward_models\nsteps\n")
    t.contains(t.read("steps.drn"), "state 0 [1] init\n\taction __NOLABEL__\n")
end)

t.case("the steps replace a .srew that belongs to no model", function()
    t.write("lone2.srew", "old")
    t.mssp("export timed.tra --output lone2.tra")
    t.equal(t.read("lone2.srew"), "2 2\n0 1\n1 1\n")
end)

t.case("PRISM's files keep every reward exactly, with its number", function()
    t.mssp("export timed.tra --reward 1 --output kept.tra")
    for _, reward in ipairs { "time", "2" } do
        local solve = "solve %s.tra --agents 2 --reward " .. reward
        t.equal(t.json(solve:format("kept")).instance, t.json(solve:format("timed")).instance)
    end
    t.mssp("export kept.tra --reward 1 --output again.tra")
    assert(exists("again2.srew") and not exists("again3.srew"))
    t.contains(t.json("export timed.tra --reward time --output kept.tra").notes[1], "--product")
    t.contains(t.json("export timed.tra --reward 2 --output kept.tra").notes[1], "--decimals")
end)

t.case("DRN does not pass off means as durations", function()
    local answer = t.json("export timed.tra --reward 2 --output kept.drn")
    t.contains(answer.check, [[R{"reward2"}min]])
    t.contains(table.concat(answer.notes), "averages")
    t.near(t.json("solve kept.drn --reward time_mean").value, 5)
    t.equal(t.json("solve kept.drn --reward 2 --exact").exact, "1/3")
    t.refused("solve kept.drn --reward time", 1, "no reward")
    t.refused("export timed.tra --reward time --output kept.drn", 1, "DRN cannot hold")
    t.refused("export timed.tra --reward 2 --resolution 1 --output x.drn", 2, "true durations")
end)

t.case("a timed product and chain are in the reward's unit", function()
    local instance = "timed.tra --agents 2 --reward time "
    for kind, solver in pairs { product = "coorhit", chain = "response" } do
        local value = t.json("solve " .. instance .. "--solver " .. solver).value
        for _, output in ipairs { "joint.tra", "joint.drn" } do
            local answer = t.json(("export %s--%s --output %s"):format(instance, kind, output))
            t.equal(answer.reward, "time")
            t.near(t.json("solve --reward time " .. output).value, value)
        end
    end
    t.contains(t.mssp("export " .. instance .. "--output s.csv"), " time units.")
end)

t.case("no reward file outlives its export, and none of another model is touched", function()
    t.mssp("export timed.tra --reward 1 --output stale.tra")
    t.refused("export fork.tra --output stale2.tra", 1, "stale2.srew")
    t.write("stale7.tra", "")
    t.write("stale7.srew", "")
    t.mssp("export fork.tra --output stale.tra")
    assert(exists("stale.srew") and exists("stale7.srew"))
    assert(not (exists("stale1.trew") or exists("stale2.srew")))
    assert(os.remove("stale.sta"))
    t.write("stale1.tra", "")
    t.refused("export timed.tra --reward 1 --output stale.tra", 1, "another .tra")
    assert(exists("stale.srew"))
end)

t.case("a reward that could not be read is not written as its zeros", function()
    t.write("timed2.srew", '# Reward structure "fuel"\n2 1\n9 1\n')
    t.mssp("export timed.tra --reward time --output kept.tra")
    t.refused("solve kept.tra --reward fuel", 1, "fuel_unreadable")
    t.refused("export timed.tra --reward fuel --output kept.tra", 1, "cannot be used")
end)

t.finish()
