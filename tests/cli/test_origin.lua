-- What a strategy file records of its starts, targets and constants, and when that is used.
local mssp = require "mssp"
local stand_in = require "stand_in"
local t = require "testing"

local town = t.quote(t.root .. "/examples/town.tra")

t.fork("fork")
t.write("bare.tra", t.read("fork.tra"))

t.case("they are used where there is no default", function()
    local value = t.json("solve bare.tra --agents 2 --from 0 --to 3,5 --output s.json").value
    local found = t.json("evaluate bare.tra s.json")
    t.equal({ found.value, found.notes[#found.notes] },
        { value, "Taken from the strategy: its starts and targets." })
    t.equal(t.json("evaluate bare.tra s.json --from 0").value, value)
    t.equal(t.json("evaluate bare.tra s.json --to 5").value,
        t.json("evaluate bare.tra s.json --from 0 --to 5").value)
    t.equal(t.json("export bare.tra --strategy s.json --output c.drn").value, value)
    t.refused("evaluate bare.tra s.json --to absent", 1, "absent")
    t.refused("evaluate bare.tra s.json --agents 3", 1, "--from")
end)

t.case("a stored run has them too", function()
    local solved = t.json("solve bare.tra --agent 1 5 --agent 2 4")
    t.equal(t.json("evaluate bare.tra " .. solved.run).instance, solved.instance)
end)

t.case("defaults that differ stand, after a warning with flags that restore the value", function()
    for _, flags in ipairs { "--agents 2 --from 'x=2 & y=0'", "--agents 2 --to 'x>=4'",
        "--agent init goal --agent 'x=0 & y=2' held" } do
        local solved = t.json(("solve %s --output s.json %s"):format(town, flags))
        local command = ("evaluate %s s.json "):format(town)
        local shown = t.mssp(command)
        assert(shown:find("^Warning: The strategy was made for other starts or targets"), shown)
        assert(t.json(command).instance ~= solved.instance)
        local again = t.json(command .. shown:match("`(.-)`"))
        t.equal({ again.instance, #again.notes }, { solved.instance, #solved.notes })
        t.equal(t.json(command .. "--saved-agents").instance, solved.instance)
    end
    t.refused(("evaluate %s s.json --saved-agents --to goal"):format(town), 2, "--saved-agents")
end)

t.case("defaults that its clock does not fit give way", function()
    local solved = t.json(("solve %s --reward minutes --agents 3 --to 'x>=4' --output s.json")
        :format(town))
    t.equal(t.json(("evaluate %s s.json"):format(town)).instance, solved.instance)
    t.refused(("evaluate %s s.json --to goal"):format(town), 1, "To use those, give `--from init")
end)

t.case("many targets are not spelled out", function()
    local city = t.quote(t.root .. "/examples/city.tra")
    t.mssp(("solve %s --to 'x>2' --output s.json"):format(city))
    t.contains(t.mssp(("evaluate %s s.json"):format(city)), "`--saved-agents`")
end)

t.case("a file without the record is treated as before", function()
    t.mssp("solve bare.tra --from 0 --to 5 --output s.json")
    t.write("old.json", (t.read("s.json"):gsub('\n *"agents".-\n *"targets"[^\n]*', "")))
    t.equal(assert(mssp.strategy_origin("old.json")).agents, nil)
    t.refused("evaluate bare.tra old.json", 1, "give the start with --from")
    t.refused("evaluate bare.tra old.json --saved-agents", 1, "does not record")
    t.write("odd.json", (t.read("s.json"):gsub('"agents": [^\n]*', '"agents": 1,')))
    t.fails("agents: expected", mssp.strategy_origin("odd.json"))
    t.refused("evaluate bare.tra odd.json --saved-agents", 1, "odd.json: agents: expected")
    t.mssp("evaluate bare.tra odd.json --from 0 --to 5")
    t.write("far.json", (t.read("s.json"):gsub('"start": 0', '"start": 77')))
    t.refused("evaluate bare.tra far.json", 1, "far.json: agents: a state must be")
end)

t.case("constants that are not given come from the file", function()
    stand_in.install()
    local value = stand_in.json("solve m.prism --const p=0.1,K=5 --agents 2 --output s.json").value
    t.equal(assert(mssp.strategy_origin("s.json")).built_with,
        { constants = "K=5,p=0.1", checker = "prism", exact = false })
    local found = stand_in.json("evaluate m.prism s.json --const K=5")
    t.equal({ found.value, found.notes[1] }, { value, "Taken from the strategy: --const p=0.1." })
    t.equal(stand_in.json("evaluate m.prism s.json --no-store").value, value)
    t.equal(#stand_in.json("lookup m.prism s.json 0 0").agents, 2)
    t.equal(stand_in.json("solve m.prism --agents 2 --start s.json").value, value)
    t.contains(select(2, stand_in.run("evaluate m.prism s.json --const K=4", 1)),
        "It was made with --const K=5,p=0.1 --checker prism")
    stand_in.starts()
    stand_in.run("evaluate m.prism s.json --const K=4 --no-store", 1)
    t.equal(stand_in.starts():gsub("K=4,p=0.1 ?", ""), "")
end)

t.case("--exact is not given up for the sake of a strategy", function()
    t.write("bin/prism", (t.read("bin/prism"):gsub("K=2 p=0.25", 'echo "$@" >>flags; %0')))
    stand_in.run("evaluate m.prism s.json --exact --no-store")
    t.contains(t.read("flags"):match("[^\n]*"), "-exact")
end)

t.finish()
