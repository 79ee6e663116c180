local stand_in = require "stand_in"
local t = require "testing"

stand_in.install()
t.fork("fork")
t.fork("other", '0="init" 1="goal"\n0: 0\n3: 1\n')

t.case("an imported instance is solved and queried by its name", function()
    local entry = t.json("import fork.tra --name 'my fork' --agents 2 --cap 9").instances[1]
    t.equal(("%s %s %s %s"):format(entry.name, entry.agents, entry.cap, entry.new),
        "my fork 2 9 true")
    t.equal(t.json("store verify").results, 0)
    t.equal(#t.json([[sql "SELECT * FROM transitions('my fork')"]]).rows, 8)
    local answer = t.json("solve 'my fork'")
    t.equal(answer.instance, entry.instance)
    t.near(answer.value, 1.5)
    t.contains(t.mssp("import fork.tra --name 'my fork' --agents 2 --cap 9"), "had 1 already")
    t.contains(t.mssp("import fork.tra --name 'my fork'"), "2 instances are called my fork")
end)

t.case("constants and a reward are kept", function()
    t.mssp("import m.prism --const K=3 --reward time --name timed", 0, stand_in.environment)
    local entry = t.json("store list timed").instances[1]
    t.equal(entry.parameters .. entry.reward, '{"K":3,"constants":"K=3"}time')
    t.near(t.json("solve timed").value, 4.5)
end)

t.case("a file that cannot be read does not keep the others out", function()
    local answer, errors = t.json("import fork.tra absent.tra other.tra --store few.db", 1)
    t.equal(answer.instances[2].name .. " " .. answer.failed[1].model, "other.tra absent.tra")
    t.contains(errors, "1 of 3 models were not imported")
    t.equal(t.json("store verify --store few.db").instances, 2)
end)

t.case("mistakes leave no store behind", function()
    t.refused("import fork.tra other.tra --name both --store no.db", 2, "--name is for one model")
    t.refused("import fork.tra --agents 1:2 --store no.db", 2, "takes one value")
    t.refused("import fork.tra --to nowhere --store no.db", 1, "nowhere")
    t.equal(t.read("no.db"), nil)
end)

t.finish()
