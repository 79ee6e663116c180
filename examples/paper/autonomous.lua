-- The paper's main experiment: AutoHit from two starts against the baseline, and response beside it.
--     mssp sweep examples/paper/autonomous.lua [quick]
local cities = require "cities"

local quick = ... == "quick"
local name = quick and "autonomous-quick" or "autonomous"

return {
    name = name,
    grid = quick and { length = { 10, 20 }, city_seed = { 1, 2 }, agents = { 1, 5, 10 } }
        or { length = { 10, 20, 30, 40, 50 }, city_seed = cities.range(1, 10),
            agents = { 1, 5, 10, 15, 20 } },
    instance = cities.instance,
    solvers = {
        { solver = "autohit", init = { "random", "lp" }, seed = cities.range(1, quick and 2 or 5),
            steps = quick and 200 or 1000 },
        "response",
    },
    -- As in the paper, the runs on an instance are averaged first.
    summary = cities.summary(name, [[
        WITH instances AS (
            SELECT solver, json_extract(options, '$.init') AS start, avg(to_baseline) AS ratio,
                max(seconds) AS seconds
            FROM jobs WHERE experiment = ? GROUP BY solver, start, parameters)
        SELECT solver, start, count(*) AS instances,
            printf('%.1f%%', 100 * avg(ratio)) AS "mean of baseline",
            printf('%.1f%%', 100 * min(ratio)) AS best,
            CASE start WHEN 'random' THEN '97.5%, 81.9%' WHEN 'lp' THEN '96.0%, 81.8%' END
                AS "the paper's",
            round(max(seconds), 2) AS "slowest (s)"
        FROM instances GROUP BY solver, start]]),
}
