--- CSV by RFC 4180, in which text cannot become a spreadsheet's formula.
local text = require "mssp.text"

local csv = {}

local function cell(value)
    if type(value) == "number" then
        return text.exact(value)
    end
    value = value == nil and "" or text.utf8(tostring(value))
    if value:find("^[ ]*[=+%-@\t\r\n]") then
        value = "'" .. value
    end
    return value:find('[",;\t\r\n]') and '"' .. value:gsub('"', '""') .. '"' or value
end

--- One line, without its end.
---@param values any[] A nil is an empty cell.
---@param count? integer The number of cells, if some are nil.
---@return string
function csv.line(values, count)
    local cells = {}
    for i = 1, count or #values do
        cells[i] = cell(values[i])
    end
    return table.concat(cells, ",")
end

return csv
