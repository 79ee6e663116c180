-- What users of PRISM and Storm have tripped over.
local t = require "testing"

local function model(transitions, labels)
    t.write("m.lab", labels or '0="init" 1="goal"\n0: 0\n1: 1\n')
    t.write("m.tra", transitions)
    return "solve m.tra --no-store "
end

local function drn(body, states)
    t.write("m.drn", ("@type: MDP\n@nr_states\n%d\n@model\n%s"):format(states, body))
    return "solve m.drn --no-store "
end

local function notes(answer)
    return table.concat(answer.notes, " ")
end

t.case("a row that sums to 1 but for rounding is taken, and a wrong one is explained", function()
    t.near(t.json(model("2 2\n0 1 0.06\n0 0 0.94\n")).value, 1 / 0.06)
    local twelfths = { "13 12" }
    for successor = 1, 12 do
        twelfths[#twelfths + 1] = ("0 %d 0.08333333333"):format(successor)
    end
    t.near(t.json(model(table.concat(twelfths, "\n")) .. "--to 1,2,3,4,5,6,7,8,9,10,11,12").value,
        1)
    t.refused(model("2 2 3\n0 0 1 1\n0 1 0 0.5\n0 1 1 0.3\n"), 1,
        "m.tra:3: the probabilities of choice 1 of state 0 sum to 0.8")
end)

t.case("lost digits that move the answer get a warning, and exports lose none", function()
    local answer = t.json(model("2 2\n0 0 0.999999\n0 1 0.0000005\n"))
    t.near(answer.value, 1999999, 1e-3)
    t.contains(notes(answer), "sums to 0.9999995")
    model("2 3\n0 0 2/3\n0 1 1/3\n1 1 0.99999999999999989\n")
    t.mssp("export m.tra --output copy.drn")
    t.equal(t.json("info copy.drn").hash, t.json("info m.tra").hash)
end)

t.case("edges of probability 0 lead nowhere", function()
    t.equal(t.json(model("3 2\n0 1 1\n0 2 0\n")).value, 1)
    t.equal(t.json(model("2 2\n0 0 1\n0 1 0\n")).status, "infinite")
end)

t.case("state 0 is never assumed to be initial", function()
    t.equal(t.json(model("2 1\n1 0 1\n", '0="init"\n1: 0\n') .. "--to 0").value, 1)
    t.refused(model("2 1\n1 0 1\n", '0="init"\n0: 0\n1: 0\n') .. "--to 0", 1, "--from among 0, 1")
    os.remove("m.lab")
    t.refused("solve m.tra --to 0", 1, "--from")
end)

t.case("a label with spaces is one label", function()
    local label = "((x = 2) & (y = 0))"
    local solve = drn(('state 0 init\naction 0\n1 : 1\nstate 1 "%s"\n'):format(label), 2)
    t.equal(t.json(solve .. "--to " .. t.quote(label)).value, 1)
    t.equal(t.json(solve .. "--to " .. t.quote('"' .. label .. '"')).value, 1)
end)

t.case("an export for one property is pointed out", function()
    local solve = drn("state 0 init\naction 0\n1 : 1\nstate 1 deadlock\nstate 2 unexplored\n", 3)
    t.refused(solve .. "--to goal", 1, "Labels: init, deadlock, unexplored")
    t.refused(solve .. "--to goal", 1, "--buildfull")
    t.refused(solve, 1, "--buildfull")
    t.contains(notes(t.json(solve .. "--to 2")), "--buildfull")
    t.contains(notes(t.json(solve .. "--to 1")), "cut short")
end)

t.case("a state without rows loops, wherever it is and in every format", function()
    for stuck, rows in pairs { [0] = "1 0 1\n2 1 1\n", "0 1 1\n2 0 1\n", "0 2 1\n1 0 1\n" } do
        local from = stuck == 0 and 1 or 0
        for _, header in ipairs { "3 2\n", "dtmc\n" } do
            local solve = model(header .. rows)
            local answer = t.json(solve .. ("--from %d --to %d"):format(from, stuck))
            t.equal(answer.value, 1)
            t.contains(notes(answer), ("state %d has no choices"):format(stuck))
            t.equal(t.json(solve .. ("--from %d --to %d"):format(stuck, from)).status, "infinite")
            t.equal(t.json(solve .. ("--agent %d %d --agent %d %d"):format(stuck, from, from,
                stuck))
                .value, 1)
        end
    end
    t.contains(notes(t.json(drn("state 0 init\naction a\n1 : 1\nstate 1 goal\n", 2))), "self-loop")
end)

t.case("infinity is found by the graph, and one sure agent ends it", function()
    local solve = model("6 5\n0 1 0.5\n0 2 0.5\n3 4 1\n4 5 1\n5 1 1\n")
    local answer = t.json(solve .. "--agents 2")
    t.equal({ answer.status, answer.value }, { "infinite" })
    t.contains(notes(answer), "with probability 1")
    t.near(t.json(solve .. "--agent 0 1 --agent 3 1").value, 2)
end)

t.case("a choice beside a trap keeps its number", function()
    local solve = model("3 2 4\n0 0 1 0.9 a\n0 0 2 0.1 a\n0 1 0 0.5 b\n0 1 1 0.5 b\n")
    for _, solver in ipairs { "response", "autohit", "exhaustive", "lp", "coorhit",
        "coorhit-lp" } do
        t.near(t.json(solve .. "--output s.json --solver " .. solver).value, 2)
        t.equal(t.json("lookup m.tra s.json 0").agents[1].moves[1].choice, 1)
    end
end)

t.case("a slow loop has its true value, and only an exact check says exact", function()
    local solve = model("2 2\n0 0 0.9999999\n0 1 0.0000001\n")
    local answer = t.json(solve)
    t.near(answer.lower_bound, 1e7, 1e-3)
    t.near(answer.value, 1e7, 1e-3)
    t.equal({ answer.exact, t.json(solve .. "--exact").exact }, { nil, "10000000" })
end)

t.case("a strategy does not loop on a near tie", function()
    t.mssp(model("2 2 3\n0 0 0 1 wait\n0 1 0 0.9999999 go\n0 1 1 0.0000001 go\n")
        .. "--output s.json")
    t.near(t.json("evaluate m.tra s.json").value, 1e7, 1e-3)
end)

t.case("strategies keep the file's numbers, and fit only their own model", function()
    t.write("m.sta", "(x,fixed)\n0:(0,7)\n1:(1,7)\n2:(2,7)\n")
    t.mssp(model("3 3 3\n0 0 0 1 go\n0 1 1 1 go\n2 0 0 1 back\n") .. "--output s.json")
    t.mssp("export m.tra --strategy s.json --output s.csv")
    t.contains(t.read("s.csv"), "\nrule,,1,,0,0,1,go,0,1,0,7\n")
    t.contains(t.read("s.csv"), "\nrule,,1,,0,2,0,back,0,1,2,7\n")
    model("3 3 3\n0 0 1 1 go\n0 1 0 1 go\n2 0 0 1 back\n")
    t.refused("evaluate m.tra s.json", 1, "another model")
    os.remove("m.sta")
end)

t.case("hopeless sizes get an estimate and another method, not the memory", function()
    t.mssp("generate city --length 200 --congestion 1 --output big")
    for _, agents in ipairs { 4, 7 } do
        t.refused("solve big.tra --no-store --solver coorhit-lp --agents " .. agents, 1, "coorhit")
    end
    t.refused("export big.tra --product --agents 7 --memory-limit 8 --output p.drn", 1,
        "fewer agents")
    t.refused(model("1000000000000 1\n0 1 1\n"), 1, "between 1 and 1000000000 states")
end)

t.finish()
