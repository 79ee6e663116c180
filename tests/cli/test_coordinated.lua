local t = require "testing"

local fork = t.fork("fork")

t.case("a coordinated strategy is saved, valued exactly and simulated", function()
    t.mssp("solve fork.tra --agents 3 --solver coorhit --exact --output c.json")
    local answer = t.json("evaluate fork.tra c.json --exact --runs 4000")
    t.equal(answer.exact, "5/4")
    t.near(answer.simulation.mean, 1.25, 0.04)
    t.equal(t.json("solve fork.tra --agents 3 --solver coorhit --exact").exact, "5/4")
end)

t.case("lookup says what each agent does", function()
    t.mssp("solve fork.tra --agents 2 --solver coorhit --output c.json")
    local answer = t.json("lookup fork.tra c.json init at=0")
    local actions = { answer.agents[1].moves[1].action, answer.agents[2].moves[1].action }
    table.sort(actions)
    t.equal(actions, { "risky", "safe" })
    t.equal(answer.in_table, true)
    t.contains(t.mssp("lookup fork.tra c.json 0 4"), "Agent 1 in (at=0, done=false): safe")
    t.refused("lookup fork.tra c.json 0", 1, "2 agents")
    t.refused("lookup fork.tra c.json 0 'at>1'", 1, "names 4")
end)

t.case("compare lists every solver", function()
    local answer, values = t.json("compare " .. fork .. " --agents 2"), {}
    for _, result in ipairs(answer.results) do
        values[result.solver] = result.value
    end
    t.equal({ values.sp, values.lp, values.response, values.coorhit }, { 1.75, 2, 1.5, 1.5 })
    t.near(answer.price_of_autonomy.upper, 1)
    t.contains(t.mssp("compare fork.tra --agents 2"), "autohit")
end)

-- Agent 1 arrives at step 3 or never, and which it is shows at step 1. Agent 2 then chooses between
-- step 3 and an even chance of step 2 or 5. The gamble pays only if agent 1 is on its way.
t.case("the price of autonomy is bounded on both sides", function()
    t.write("price.lab", '0="start1" 1="start2" 2="goal"\n0: 0\n5: 1\n4: 2\n')
    t.write("price.tra", "9 10 12\n0 0 1 0.5\n0 0 3 0.5\n1 0 2 1\n2 0 4 1\n3 0 3 1\n4 0 4 1\n"
        .. "5 0 6 1\n6 0 2 1\n6 1 4 0.5\n6 1 7 0.5\n7 0 8 1\n8 0 2 1\n")
    local price = t.json("compare price.tra").price_of_autonomy
    t.near(price.lower, 3 / 2.75)
    t.near(price.upper, 3 / 2.75)
end)

t.case("compare has no price where nothing arrives", function()
    t.contains(t.mssp("compare fork.tra --from 5 --to 0 --agents 2"), "undefined")
end)

t.finish()
