local t = require "testing"

t.case("a stored instance outlives its files", function()
    local answer =
        t.json("solve " .. t.fork("gone") .. " --agent 0 5 --agent 0 4 --tag t --output s.json")
    assert(os.execute("rm gone.*"))
    local again, errors = t.json("solve gone.tra")
    t.equal({ again.instance, again.cached }, { answer.instance, true })
    t.contains(errors, "taken from mssp.db")
    t.equal(t.json("evaluate gone.tra s.json").value, answer.value)
    again, errors = t.json("solve " .. answer.instance:sub(1, 8) .. " --agents 3")
    t.equal(again.value, 1.25)
    t.contains(errors, "the labels decide")
    t.refused("solve gone.tra", 1, "fits 2 instances")
    t.mssp("export gone.tra --output back.tra")
    t.equal(t.read("back.tra"), t.read(t.fork("again")))
    t.refused("solve gone.tra --no-store", 1, "cannot open")
    t.refused("solve " .. answer.instance:sub(1, 1), 1, "cannot open")
end)

t.case("list, show, verify and remove", function()
    t.equal(#t.json("store list gone.tra").instances, 2)
    t.contains(t.mssp("store list"), "gone.tra")
    t.equal(t.json("store show gone.tra").instances[1].groups[2],
        { count = 1, from = 0, to = { 4 } })
    t.contains(t.mssp("store show gone.tra"), "3 agents from 0 (at=0, done=false) to 5")
    t.refused("store remove gone.tra", 1, "--all")
    t.equal(t.json("store remove --tag t").results, 1)
    local run = t.json("store show gone.tra").instances[2].results[1].run
    t.refused("store remove --run " .. run:sub(1, 1), 1, "no run fits")
    t.equal(t.json("store remove --run " .. run:sub(1, 10)).results, 1)
    t.contains(t.mssp("store remove gone.tra --all"), "1 model, 2 instances and 0 results")
    t.contains(t.mssp("store verify"), "is whole")
end)

t.case("more agents on a stored instance keep its start and targets", function()
    local hash = t.json("solve " .. t.fork("fork") .. " --from 2 --to 4").instance
    t.equal(t.json("solve " .. hash .. " --agents 2").instance,
        t.json("solve fork.tra --from 2 --to 4 --agents 2").instance)
    t.equal(t.json("solve " .. hash .. " --to 5").value, 3)
end)

t.case("a stored run does for a strategy file", function()
    local run = t.json("solve fork.tra --agents 2 --solver coorhit").run:sub(1, 12)
    t.equal(t.json("evaluate fork.tra " .. run).value, 1.5)
    t.equal(t.json("lookup fork.tra " .. run .. " 0 0").in_table, true)
    t.equal(t.json("export fork.tra --output c.drn --strategy " .. run).value, 1.5)
    run = t.json("solve fork.tra --agents 2 --solver lp").run
    t.equal(t.json("solve fork.tra --agents 2 --start " .. run).value, 1.5)
    t.refused("evaluate " .. t.quote(t.city) .. " " .. run, 1, "another model")
end)

t.case("a removal does not take along what has another name", function()
    t.mssp("solve " .. t.fork("x") .. " --store twins.db")
    t.mssp("solve " .. t.fork("y") .. " --store twins.db")
    t.refused("store remove y.tra --store twins.db", 1, "the same instance as 'x.tra'")
    t.equal(t.json("store remove y.tra --all --store twins.db").instances, 1)
end)

t.case("nor what another sweep has", function()
    t.write("one.lua", 'return { grid = { model = { "x.tra", "absent" }, agents = { 1, 2 } } }')
    t.write("two.lua", 'return { grid = { model = "x.tra" } }')
    t.mssp("sweep one.lua --store sweeps.db", 1)
    t.mssp("sweep two.lua --store sweeps.db")
    t.refused("store remove --tag one --store sweeps.db", 1, "the sweep 'two'")
    local removed = t.json("store remove --sweep one --store sweeps.db")
    t.equal({ removed.jobs, removed.results }, { 4, 1 })
    t.equal(t.json("sql 'SELECT experiment, tags FROM jobs JOIN results USING (run)' "
        .. "--store sweeps.db").rows, { { experiment = "two", tags = '["two"]' } })
    t.refused("store remove --sweep one --store sweeps.db", 1, "no sweep fits")
end)

t.finish()
