-- What the paper's experiments share.
local mssp = require "mssp"

local cities = {}

--- The numbers from `first` to `last`.
---@param first integer
---@param last integer
---@return integer[]
function cities.range(first, last)
    local numbers = {}
    for number = first, last do
        numbers[#numbers + 1] = number
    end
    return numbers
end

--- The instance for one point of a grid, and its name.
---@param point {length: integer, city_seed: integer, agents: integer, congestion: number?}
---@return mssp.Instance, string
function cities.instance(point)
    local model <close> = assert(mssp.generate.city {
        length = point.length, seed = point.city_seed, congestion = point.congestion })
    return assert(mssp.instance(model, { agents = point.agents })),
        ("%s-%d-%d"):format(point.congestion == 1 and "jam" or "city", point.length,
            point.city_seed)
end

--- A summary that prints the rows of `query`, whose parameter is the experiment's name.
---@param name string
---@param query string
---@return fun(store: mssp.Store): string
function cities.summary(name, query)
    return function(store)
        return mssp.format_rows(assert(store:query(query, name)))
    end
end

return cities
