-- The files in tests/released were written by releases, and must never be written again.
local mssp = require "mssp"
local t = require "testing"

local FOLDER = t.root .. "/tests/released/"
local INSTANCE = "3b668987ceb8fe671188cc2d43dd4a0b6028ab8aab1187d33fb6d99c2a80a98f"

local model = assert(mssp.load(FOLDER .. "ferry.drn"))
local instance = assert(mssp.instance(model, { agents = 2 }))

t.case("hashes never change", function()
    t.equal(instance:hash(), INSTANCE)
end)

t.case("strategy format 1 opens", function()
    for kind, value in pairs { clock = "47/20", memory = "126090/52939", table = "9/4" } do
        local strategy, made_for =
            assert(mssp.load_strategy(FOLDER .. "strategy-1-" .. kind .. ".json", model))
        t.equal({ made_for, mssp.evaluate(instance, strategy, { exact = true }).exact },
            { INSTANCE, value })
    end
end)

t.case("store format 1 opens whole", function()
    local store <close> = assert(mssp.open_store(t.write("old.db", t.read(FOLDER .. "store-1.db"))))
    assert(store:verify())
    local stored = assert(store:model("ferry"))
    t.equal({ stored:hash(), stored:values(1), stored:labelled("café"), stored:action(0, 1) },
        { model:hash(), { x = 0, wet = true }, { 2 }, "row" })
    local results = assert(store:query("SELECT run, value, instance FROM results"))
    t.equal(#results, 5)
    for _, row in ipairs(results) do
        local result, own = assert(store:result(row.run))
        t.equal({ own:hash(), result.value }, { row.instance, row.value })
        t.near(mssp.evaluate(own, result.strategy).value, row.value)
    end
    t.equal(store:query([[SELECT group_concat(status) AS statuses, max(tags) AS tags FROM (
        SELECT jobs.status, tags FROM jobs LEFT JOIN results USING (run) ORDER BY 1)]])[1],
        { statuses = "failed,optimal", tags = '["study"]' })
    assert(assert(mssp.open_store("new.db")):merge(store))
end)

t.case("the views keep their columns", function()
    local store <close> = assert(mssp.open_store("fresh.db"))
    for view, columns in pairs {
        results = [[name, parameters, agents, solver, status, value, lower_bound, gap, baseline,
            coordinated_bound, value_lower, exact, note, seconds, work, options, tags, states,
            choices, transitions, version, host, created, instance, model, run]],
        comparison = [[name, parameters, agents, solver, options, value, to_baseline, to_best,
            seconds, instance, run]],
        jobs = [[experiment, name, parameters, options, agents, solver, status, value, lower_bound,
            gap, baseline, to_baseline, exact, seconds, message, states, choices, transitions,
            version, host, created, instance, run]],
    } do
        assert(store:query(("SELECT %s FROM %s"):format(columns, view)))
    end
end)

t.finish()
