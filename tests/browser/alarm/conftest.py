import pytest


@pytest.fixture
def armed(phone):
    phone.arm()
    return phone
