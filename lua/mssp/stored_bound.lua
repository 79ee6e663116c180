--- The best lower bound that earlier solves of an instance have left in the store.
local stored_bound = {}

-- The coordinated bound holds for every strategy, and the lower bound within its scope.
local QUERY = [[
SELECT method, CASE WHEN scope IN ('all', :scope) OR :scope = 'memoryless'
                    THEN lower_bound ELSE coordinated_bound END AS bound
FROM results WHERE instance = :instance ORDER BY bound DESC LIMIT 1]]

--- The strategies among which a method searches, unless those are the autonomous profiles.
local SEARCHED = { coorhit = "all", ["coorhit-lp"] = "all", exhaustive = "memoryless" }

--- Sets `stored_bound` and `stored_bound_solver` if that bound is visibly above the result's own.
--- With rounded durations, results of one instance may speak of different models.
---@param store mssp.Store
---@param instance mssp.Instance
---@param result mssp.Result
function stored_bound.add(store, instance, result)
    if result.status == "optimal" or result.status == "infinite" or instance:is_rounded() then
        return
    end
    local rows = store:query(QUERY,
        { scope = SEARCHED[result.method] or "autonomous", instance = result.instance })
    local best = rows and rows[1]
    if best and best.bound > result.lower_bound * (1 + 1e-12) then
        result.stored_bound = math.min(best.bound, result.value)
        result.stored_bound_solver = best.method
    end
end

return stored_bound
