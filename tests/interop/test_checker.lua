-- Both ways with a real model checker, the one that $CHECKER names: it builds a model of ours, mssp
-- solves that, and it confirms the values on what mssp exports.
local t = require "testing"

local SKIPPED = 77
local checker = os.getenv("CHECKER")
local source = t.quote(t.root .. "/examples/courier.prism")
local model = ("%s --const N=3 --checker %s "):format(source, checker)
local output = checker == "storm" and "out.drn" or "out.tra"

if not os.execute(checker == "storm" and "storm --help >log 2>&1"
    or "prism -version >log 2>&1") then
    print(checker .. " is not installed")
    os.exit(SKIPPED)
end

local function confirm(arguments, value)
    local command = t.json(("export %s --output %s"):format(arguments, output)).check
    assert(os.execute(command .. " >log 2>&1"), t.read("log"))
    t.near(tonumber(t.read("log"):match("Result[^:]*: ([%d.]+)")), value, 1e-7 * value)
end

t.case("the checker builds the model with its labels, variables and actions", function()
    local info = t.json("info " .. model)
    t.equal({ info.states, #info.variables, info.initial.count }, { 13, 3, 1 })
    t.contains(t.mssp("solve " .. model .. "--agents 2 --to 'x=3 & y=1 & !stuck'"), "ferry")
    t.mssp("export " .. model .. "--output courier.drn")
    t.refused(("solve %s --checker %s"):format(source, checker), 1, "ndefined constant")
end)

t.case("its UMB is the same model", function()
    assert(os.execute((checker == "storm"
        and "storm --prism %s --constants N=3 --buildfull --buildstateval --exportbuild m.umb >log"
        or "prism %s -const N=3 -exportmodel m.umb >log"):format(source)))
    t.equal(t.json("info m.umb").hash, t.json("info courier.drn").hash)
    t.near(t.json("solve m.umb --to 'x=3 & y=1'").value, t.json("solve courier.drn").value)
end)

t.case("it confirms one agent's value on the model", function()
    confirm("courier.drn", t.json("solve courier.drn").value)
end)

for agents = 1, 3 do
    t.case(("it confirms the chains and the product of %d"):format(agents), function()
        local instance = ("courier.drn --agents %d "):format(agents)
        local value
        for _, solver in ipairs { "response", "autohit --init random --steps 30", "coorhit" } do
            value = t.json(("solve %s --output s.json --solver %s"):format(instance, solver)).value
            confirm("courier.drn --strategy s.json", value)
        end
        confirm(instance .. "--product", value)
        confirm(instance .. "--product --symmetric", value)
    end)
end

t.finish()
