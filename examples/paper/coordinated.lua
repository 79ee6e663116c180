-- The paper's coordinated experiment: what do agents lose by not seeing each other?
--     mssp sweep examples/paper/coordinated.lua [quick]
local cities = require "cities"

local quick = ... == "quick"
local name = quick and "coordinated-quick" or "coordinated"

return {
    name = name,
    grid = { congestion = 1, length = cities.range(3, quick and 4 or 10),
        city_seed = cities.range(1, quick and 2 or 10), agents = { 2, 3, 4 } },
    instance = cities.instance,
    solvers = { "coorhit", "autohit", "response" },
    options = { time_limit = 300 },
    summary = cities.summary(name, [[
        SELECT j.agents, j.solver, count(*) AS instances,
            round(avg(j.value - c.value), 4) AS "mean loss",
            round(max(j.value - c.value), 4) AS "largest loss",
            round(1000 * avg(j.seconds), 2) AS "mean ms"
        FROM jobs AS j JOIN jobs AS c USING (experiment, parameters)
        WHERE experiment = ? AND c.solver = 'coorhit' AND c.status = 'optimal'
        GROUP BY j.agents, j.solver]]),
}
