--- The numbers behind a sweep's figure.
local measures = require "mssp.report.sweep.measure"
local rows_of = require "mssp.report.sweep.rows"
local text = require "mssp.text"

--- All that sets a point apart, x first.
local function names_of(split)
    local names = { split.x }
    for _, list in ipairs { split.tied, split.series, split.by_panel } do
        table.move(list, 1, #list, #names + 1, names)
    end
    return names
end

--- A row for each point of each panel, also of those that the picture has no room for.
---@param parts mssp.Split[]
---@param y? "answer"|"ratio"|"seconds"
---@return string[] columns, any[][] rows
return function(parts, y)
    local names, rows = {}, {}
    for _, split in ipairs(parts) do
        for _, name in ipairs(names_of(split)) do
            names[#names + 1] = not rows_of.includes(names, name) and name or nil
        end
    end
    for _, split in ipairs(parts) do
        local measure, order = measures.of(split.section.rows, y), names_of(split)
        table.insert(order, table.remove(order, 1)) -- so that the points of a line are adjacent
        local placed = rows_of.having(split.section.rows, split.x)
        for _, point in ipairs(rows_of.grouped(placed, order)) do
            local row = { [#names + 4] = #point, [#names + 5] = measure.label }
            for i, name in ipairs(names) do
                row[i] = point[1].at[name]
            end
            for i, column in pairs { measure.column, measure.baseline, measure.bound } do
                row[#names + i] = rows_of.mean(point, column)
            end
            rows[#rows + 1] = row
        end
    end
    return text.distinct(table.move({ y or "answer", "baseline", "lower_bound", "runs", "measure" },
        1, 5, #names + 1, names)), rows
end
