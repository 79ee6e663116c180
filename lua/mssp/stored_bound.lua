--- The best lower bound that earlier solves of an instance have left in the store.
local stored_bound = {}

-- A coordinated bound holds for every strategy. The lower bound of any solver but exhaustive holds
-- for all autonomous profiles, and that of exhaustive for those of its own kind.
local QUERY = [[
SELECT solver, CASE WHEN :kind = 'coordinated' OR (solver = 'exhaustive' AND :kind <> 'exhaustive')
                    THEN coordinated_bound ELSE lower_bound END AS bound
FROM results WHERE instance = :instance ORDER BY bound DESC LIMIT 1]]

--- Sets `stored_bound` and `stored_bound_solver` if that bound is visibly above the result's own.
--- With rounded durations, results of one instance may speak of different models.
---@param store mssp.Store
---@param instance mssp.Instance
---@param result mssp.Result
function stored_bound.add(store, instance, result)
    if result.status == "optimal" or result.status == "infinite" or instance:is_rounded() then
        return
    end
    local kind = result.solver:find("^coorhit") and "coordinated" or result.solver
    local rows = store:query(QUERY, { kind = kind, instance = result.instance })
    local best = rows and rows[1]
    if best and best.bound > result.lower_bound * (1 + 1e-12) then
        result.stored_bound = math.min(best.bound, result.value)
        result.stored_bound_solver = best.solver
    end
end

return stored_bound
