"""Making a home, joining it, and looking after its phones."""

import time

from flask import request
from pydantic import BaseModel, Field

from quakewake.foundation.context import Context
from quakewake.foundation.limits import Rate
from quakewake.foundation.refusals import Refusal
from quakewake.foundation.routing.api import Message, Routes, bearer_token
from quakewake.homes.assembly import Homes
from quakewake.homes.messages import HomeView, Name
from quakewake.homes.store import Member
from quakewake.network.delivery.push import Language
from quakewake.network.routes.phones import Subscription, require_usable

routes = Routes("Homes")
_CHANGES = Rate(60, 60)


class Link(BaseModel):
    link: str = Field(description="The address that a phone opens to join. It is a secret")
    link_number: int


class Joining(Message):
    secret: str = Field(max_length=64, description="What follows `#/join/` in the link")
    name: Name = "Phone"


class Joined(BaseModel):
    phone: str
    token: str
    link_number: int


class OwnHome(HomeView):
    passed_on: bool = Field(description="Whether the operator passes this home's alarms on")


class Renaming(Message):
    name: Name


class HomePush(Message):
    subscription: Subscription
    language: Language = "en"


def require_phone(homes: Homes) -> Member:
    member = homes.store.member(bearer_token())
    if member is None:
        raise Refusal(401, "this needs the token of a phone in a home", code="identity")
    return member


def _link(context: Context, secret: str, number: int) -> Link:
    # Browsers send a fragment to no server, so it reaches neither logs nor referrers.
    settings = context.settings
    page = settings.public_url or settings.lan_url or request.url_root
    return Link(link=f"{page.rstrip('/')}/#/join/{secret}", link_number=number)


@routes.post("/api/v1/homes", status=201, rate=Rate(30, 3600), errors=(409,))
def create_home(homes: Homes, context: Context) -> Link:
    """Make an empty home."""
    return _link(context, homes.store.create(time.time()), 1)


@routes.post("/api/v1/homes/phones", status=201, rate=Rate(60, 600), errors=(404, 409))
def join_home(homes: Homes, body: Joining) -> Joined:
    """Join the home of a link."""
    member, token, number = homes.store.join(body.secret, body.name.strip(), time.time())
    homes.gateway.announce(member.home)
    return Joined(phone=member.phone, token=token, link_number=number)


@routes.get("/api/v1/homes/mine", bearer="home", errors=(404,))
def show_home(homes: Homes) -> OwnHome:
    """The phones of this phone's home."""
    home = homes.store.view(require_phone(homes).home)
    if home is None:
        raise Refusal(404, "this home has just been deleted")
    return OwnHome(**dict(home), passed_on=homes.relay.passes_on(home.id))


@routes.post("/api/v1/homes/mine/link", bearer="home", rate=_CHANGES, errors=(404,))
def replace_link(homes: Homes, context: Context) -> Link:
    """Make a new link. The old one stops working, and the phones stay."""
    home = require_phone(homes).home
    link = _link(context, *homes.store.replace_link(home))
    homes.gateway.announce(home)
    return link


@routes.patch("/api/v1/homes/mine/phones/<phone>", status=204, bearer="home", rate=_CHANGES)
def rename_phone(homes: Homes, phone: str, body: Renaming) -> None:
    """Rename a phone."""
    home = require_phone(homes).home
    homes.store.change(Member(home, phone), name=body.name.strip())
    homes.gateway.announce(home)


@routes.post("/api/v1/homes/mine/phones/<phone>/excuse", status=204, bearer="home", rate=_CHANGES)
def excuse_phone(homes: Homes, phone: str) -> None:
    """Stop calling a phone missing, until it has listened again."""
    home = require_phone(homes).home
    homes.store.excuse(Member(home, phone))
    homes.gateway.announce(home)


@routes.delete("/api/v1/homes/mine/phones/<phone>", bearer="home", rate=_CHANGES)
def remove_phone(homes: Homes, context: Context, phone: str) -> Link:
    """Remove a phone, and replace the link that it knows."""
    home = require_phone(homes).home
    link = _link(context, *homes.store.remove(Member(home, phone)))
    homes.expel(phone)
    homes.gateway.announce(home)
    return link


@routes.delete("/api/v1/homes/mine", status=204, bearer="home", rate=_CHANGES)
def leave_home(homes: Homes) -> None:
    """Leave the home. It is deleted with its last phone."""
    member = require_phone(homes)
    homes.store.leave(member)
    homes.expel(member.phone)
    homes.gateway.announce(member.home)


@routes.put("/api/v1/homes/mine/push", status=204, bearer="home", rate=_CHANGES, errors=(404,))
def subscribe_in_home(homes: Homes, body: HomePush) -> None:
    """Be told by Web Push when a phone of the home, this one included, goes silent."""
    subscription = body.subscription
    require_usable(homes.network, subscription)
    push = {"endpoint": subscription.endpoint, **dict(subscription.keys), "language": body.language}
    homes.store.change(require_phone(homes), push=push)


@routes.delete("/api/v1/homes/mine/push", status=204, bearer="home", rate=_CHANGES, errors=(404,))
def unsubscribe_in_home(homes: Homes) -> None:
    """Stop the home's Web Push."""
    homes.store.change(require_phone(homes), push=None)
