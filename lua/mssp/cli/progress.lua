--- One line on a terminal's standard error that shows how long work is going.
local text = require "mssp.text"

local progress = { enabled = false }

local QUIET_SECONDS, REDRAW_SECONDS = 0.5, 0.1
local CLEAR_LINE = "\r\27[K"

--- `draw` does nothing off a terminal. Closing the value wipes the line.
---@return {draw: fun(content: string)}
function progress.line()
    local drawn = false
    local function draw(content)
        if progress.enabled then
            drawn = true
            io.stderr:write(CLEAR_LINE, content)
        end
    end
    local function wipe()
        io.stderr:write(drawn and CLEAR_LINE or "")
    end
    return setmetatable({ draw = draw }, { __close = wipe })
end

--- Calls `action` while `options.progress` shows how its solver is doing.
---@param options table
---@param action function
---@return any ...
function progress.during(options, action, ...)
    local line <close> = progress.line()
    local due, last = QUIET_SECONDS, 0
    options.progress = progress.enabled and function(state)
        due, last = state.seconds < last and 0 or due, state.seconds -- the next solver has begun
        if state.seconds >= due then
            due = state.seconds + REDRAW_SECONDS
            line.draw(("%.0f s  %s  best %s  bound %s  (Ctrl-C stops)"):format(state.seconds,
                state.phase, state.value < math.huge and text.number(state.value) or "-",
                text.number(state.lower_bound)))
        end
    end or nil
    return action(...)
end

return progress
