--- Lines that share a way are drawn side by side, each at its own distance from the way's middle.
local strand = {}

--- In a sharper bend, the corner of a shifted line would lie far from the way.
local LEAST_COSINE = 0.3

local function normal(from, to)
    local dx, dy = to[1] - from[1], to[2] - from[2]
    local length = math.sqrt(dx * dx + dy * dy)
    return -dy / length, dx / length, length
end

--- The line that runs beside the points, on their right if `distance` is positive.
---@param points mssp.Point[]
---@param distance number
---@return mssp.Point[]
function strand.beside(points, distance)
    local way, shifted = {}, {}
    for _, point in ipairs(points) do
        local last = way[#way]
        way[#way + 1] = not (last and last[1] == point[1] and last[2] == point[2]) and point or nil
    end
    for i = 1, #way > 1 and #way or 0 do
        local ax, ay = normal(way[math.max(i - 1, 1)], way[math.max(i, 2)])
        local bx, by = normal(way[math.min(i, #way - 1)], way[math.min(i + 1, #way)])
        local reach = distance / math.max(1 + ax * bx + ay * by, LEAST_COSINE)
        shifted[i] = { way[i][1] + (ax + bx) * reach, way[i][2] + (ay + by) * reach }
    end
    return shifted
end

--- Points along a line, about `spacing` apart and one at least. `phase`, between 0 and 1, shifts
--- them, so that the markers of neighbouring lines do not meet.
---@param points mssp.Point[]
---@param spacing number
---@param phase number
---@return mssp.Point[]
function strand.spaced(points, spacing, phase)
    local lengths, total, found = {}, 0, {}
    for i = 2, #points do
        lengths[i] = select(3, normal(points[i - 1], points[i]))
        total = total + lengths[i]
    end
    spacing = total / math.max(total // spacing, 1)
    local ahead = phase * spacing
    for i = 2, #points do
        local from, to = points[i - 1], points[i]
        while ahead < lengths[i] do
            local share = ahead / lengths[i]
            found[#found + 1] =
                { from[1] + share * (to[1] - from[1]), from[2] + share * (to[2] - from[2]) }
            ahead = ahead + spacing
        end
        ahead = ahead - lengths[i]
    end
    return found
end

return strand
