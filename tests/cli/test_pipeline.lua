-- What every question shares: the method and the scope, the table of services, and instant cycles.
local mssp = require "mssp"
local t = require "testing"

t.fork("fork")

-- From state 0, `a` circles through state 1 in no time, and rarely arrives or waits 5 instead.
t.write("retry.tra", "3 4 7\n0 0 1 1 a\n0 1 2 0.5 b\n0 1 0 0.5 b\n1 0 0 0.999999998 c\n"
    .. "1 0 2 0.000000001 c\n1 0 1 0.000000001 c\n2 0 2 1 end\n")
t.write("retry.trew", "3 4 4\n0 1 2 3\n0 1 0 1\n1 0 2 1\n1 0 1 5\n")
t.write("retry.lab", '0="init" 1="goal"\n0: 0\n2: 1\n')

t.case("a result names what ran and what its bound holds for, also in SQL", function()
    for flags, expected in pairs {
        ["--deadline 1 --solver sp"] = { "sp", "deadline", "all" },
        ["--solver lp"] = { "lp", "lp", "all" },
        ["--solver coorhit"] = { "coorhit", "coorhit", "all" },
    } do
        local answer = t.json("solve fork.tra --agents 2 " .. flags)
        t.equal({ answer.solver, answer.method, answer.scope }, expected)
        local store <close> = assert(mssp.open_store(mssp.default_store))
        local row = store:query("SELECT * FROM results WHERE run = ?", answer.run)[1]
        t.equal({ row.solver, row.method, row.scope }, expected)
    end
    t.mssp("generate price --rho 4 --output price")
    t.equal(t.json("solve price.tra --prove").scope, "autonomous")
    t.equal(t.json("solve price.tra --solver exhaustive").scope, "memoryless")
end)

t.case("the manual's table is the library's", function()
    local manual = t.read(t.root .. "/docs/questions.md"):match("## What serves what(.-)\n## ")
    local headings, shown = {}, {}
    for heading in manual:match("\n| |([^\n]*)"):gmatch(" ([^|]*) |") do
        headings[#headings + 1] = heading:lower()
    end
    for names, cells in manual:gmatch("\n| (`[^|]*)|([^\n]*)") do
        local served, i = {}, 0
        for cell in cells:gmatch("([^|]*)|") do
            i = i + 1
            served[#served + 1] = cell:find("yes") and headings[i] or nil
        end
        for name in names:gmatch("`(.-)`") do
            shown[name] = table.concat(served, ", ")
        end
    end
    local expected = {}
    for _, service in ipairs(mssp.services()) do
        expected[service.name] = table.concat(service.serves, ", "):gsub("%f[%a]an? ", "")
    end
    t.equal(shown, expected)
end)

t.case("a cycle of instant moves is solved, however rarely it is left", function()
    local answer = t.json("solve retry.tra --reward 1 --agents 2")
    t.near(answer.value, 59 / 24, 1e-6)
    t.near(answer.lower_bound, 59 / 24, 1e-6)
    t.near(t.json("solve retry.tra --reward 1 --agents 2 --deadline 1").chance, 0.75, 1e-6)
end)

t.case("a script decides a threshold as the command does", function()
    local instance = assert(mssp.instance(assert(mssp.load("fork.tra")), { agents = 2 }))
    t.equal(mssp.decide(instance, "3/2", { exact = true, solver = "coorhit" }).verdict, "yes")
    t.equal(mssp.decide(instance, 1.4).verdict, "no")
    t.equal(mssp.decide(instance, { threshold = 1.4, relation = ">" }).verdict, "yes")
    t.fails("soon", mssp.decide(instance, "soon"))
end)

t.case("a script restores a strategy's instance", function()
    local model = assert(mssp.load("retry.tra"))
    for _, flags in ipairs { "", "--agents 3 --reward 1 --cap 2.5", "--reward 1 --deadline 2",
        "--agent 0 2 --agent 1 2 --reward 1 --resolution 0.5", "--from 1 --to 0 --avoid 2" } do
        local answer = t.json("solve retry.tra --output saved.json " .. flags)
        local instance, strategy = assert(mssp.restore("saved.json", model))
        t.equal(instance:hash(), answer.instance)
        t.equal(strategy:agents(), answer.agents)
    end
    t.fails("another model", mssp.restore("saved.json", assert(mssp.load("fork.tra"))))
end)

t.case("a simulation that a limit stops says so", function()
    t.mssp("solve fork.tra --agents 2 --output two.json")
    local answer = t.json("evaluate fork.tra two.json --runs 1000000000000 --time-limit 0.05")
    t.contains(table.concat(answer.notes), "The simulation was stopped after")
    t.equal(answer.simulation.runs < 1e12, true)
end)

t.finish()
