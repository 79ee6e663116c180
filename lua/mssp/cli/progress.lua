--- One line on a terminal's standard error that shows how long work is going.
local text = require "mssp.text"

local progress = { enabled = false }

local QUIET_SECONDS, REDRAW_SECONDS = 0.5, 0.1
local CLEAR_LINE = "\r\27[K"

--- `callback` is nil off a terminal. Closing the value wipes the line.
---@return {callback: fun(state: mssp.Progress)?}
function progress.line()
    local due, drawn = QUIET_SECONDS, false
    local function draw(state)
        if state.seconds >= due then
            due, drawn = state.seconds + REDRAW_SECONDS, true
            io.stderr:write(CLEAR_LINE, ("%.0f s  %s  best %s  bound %s  (Ctrl-C stops)"):format(
                state.seconds, state.phase,
                state.value < math.huge and text.number(state.value) or "-",
                text.number(state.lower_bound)))
        end
    end
    local function wipe()
        io.stderr:write(drawn and CLEAR_LINE or "")
    end
    return setmetatable({ callback = progress.enabled and draw or nil }, { __close = wipe })
end

return progress
