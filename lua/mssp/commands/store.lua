--- Each module under mssp.upkeep is a subcommand of this one.
local common = require "mssp.cli.common"

return common.group("List, show, remove, merge or verify what is stored.", "mssp.upkeep")
