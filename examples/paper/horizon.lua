-- The paper's study of AutoHit's horizon, as a multiple of the number of states.
--     mssp sweep examples/paper/horizon.lua [quick]
local cities = require "cities"

local quick = ... == "quick"
local name = quick and "horizon-quick" or "horizon"
local length = quick and 10 or 30

local horizons = {}
for i, multiple in ipairs { 0.2, 0.5, 0.8, 1, 2 } do
    horizons[i] = math.floor(multiple * 5 * length + 0.5)
end

return {
    name = name,
    grid = { length = length, city_seed = cities.range(1, quick and 2 or 10),
        agents = quick and 5 or { 5, 10, 15, 20 } },
    instance = cities.instance,
    solvers = { solver = "autohit", init = { "random", "lp" }, horizon = horizons,
        steps = quick and 200 or 1000 },
    seeds = cities.range(1, quick and 1 or 5),
    summary = cities.summary(name, [[
        SELECT json_extract(options, '$.init') AS start,
            1.0 * json_extract(options, '$.horizon') / states AS "horizon / states",
            printf('%.1f%%', 100 * avg(to_baseline)) AS "mean of baseline",
            round(1000 * avg(seconds)) AS "mean ms"
        FROM jobs WHERE experiment = ? GROUP BY 1, 2]]),
}
